/** Whether a peer computed what Gasworks did. A time means nothing if it did not. */
import type { Measurements, Task } from "./tasks.js";

/** GAP adds up its scores in single precision. */
const SHARE_TOLERANCE = 1e-3;
/** Two runs of Louvain's method can differ by this much modularity. */
const MODULARITY_TOLERANCE = 0.01;

/** A line for each figure of the peer's that is not ours. */
export function disagreements(ours: Measurements, theirs: Measurements): string[] {
  return Object.entries(theirs).flatMap(([task, { answer = {}, shares, modularity }]) => {
    const own = ours[task as Task];
    const exact = Object.entries(answer)
      .filter(([name, value]) => own?.answer?.[name] !== value)
      .map(([name, value]) => `${task}: ${name} is ${value}, and ours ${own?.answer?.[name]}`);
    const rounded = Object.entries(shares ?? {})
      .map(([vertex, share]) => [vertex, share, own?.shares?.[Number(vertex)] ?? 0] as const)
      .filter(([, share, ourShare]) => !(Math.abs(share - ourShare) <= SHARE_TOLERANCE * share))
      .map(([vertex, share, ourShare]) => `${task}: vertex ${vertex} scores ${share}, and ours ${ourShare}`);
    const silent = shares && Object.keys(shares).length === 0 ? [`${task}: no scores were printed`] : [];
    const isBetter = modularity !== undefined && !(modularity - MODULARITY_TOLERANCE <= Number(own?.modularity));
    const better = isBetter ? [`${task}: modularity is ${modularity}, and ours only ${own?.modularity}`] : [];
    return [...exact, ...rounded, ...silent, ...better];
  });
}
