/** The sum of a metric's samples whose labels include `labels`. */
export function metricTotal(text, name, labels = "") {
  return text
    .split("\n")
    .filter((line) => line.split(/[{ ]/)[0] === name && line.includes(labels))
    .reduce((sum, line) => sum + Number(line.split(" ").at(-1)), 0);
}
