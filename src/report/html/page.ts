/** The HTML report of one run or of a comparison: one file, with no script and nothing to fetch. */
import { baselineOf, savingOf, TABLE_COLUMNS, TABLE_NOTES } from "../comparison.js";
import {
  countOf,
  describeGraph,
  describeOptions,
  describeRun,
  formatBytes,
  formatCount,
  formatFields,
  formatPercent,
  formatSeconds,
  printable,
} from "../format.js";
import type { Report } from "../report.js";
import { BYTES, byKind, byMachines, byPhase, bySuperstep, COUNT, distinct, SECONDS, trafficMatrix } from "./charts.js";
import { drawFigure, type Figure } from "./figure.js";
import { html, type Markup } from "./markup.js";
import { STYLE } from "./style.js";

const computeBytes = (run: Report): number => run.traffic.compute.bytes;
const computeSeconds = (run: Report): number => run.seconds.compute;

function leastBy(runs: readonly Report[], value: (run: Report) => number): Report {
  return runs.reduce((least, run) => (value(run) < value(least) ? run : least));
}

function section(heading: string, explanation: string, figures: Figure[]): Markup {
  return html`<section><h2>${heading}</h2><p>${explanation}</p>
<div class="figures">${figures.map(drawFigure)}</div></section>\n`;
}

function tile(name: string, value: string, detail: string): Markup {
  return html`<div><dt>${name}</dt><dd>${value}<small>${detail}</small></dd></div>`;
}

function runTiles({ traffic, partition, seconds, supersteps, engine }: Report): Markup[] {
  const steps = engine === "async" ? "asynchronous" : countOf(supersteps.length, "superstep");
  return [
    tile("Compute traffic", formatBytes(traffic.compute.bytes), `${formatBytes(traffic.total.bytes)} in the whole job`),
    tile("Records", formatCount(traffic.compute.records), `in ${countOf(traffic.compute.messages, "message")}`),
    tile("Compute time", formatSeconds(seconds.compute), steps),
    tile("Replication", partition.replicationFactor.toFixed(2), `edge balance ${partition.edgeBalance.toFixed(2)}`),
  ];
}

function comparisonTiles(runs: Report[]): Markup[] {
  const least = leastBy(runs, computeBytes);
  const fastest = leastBy(runs, computeSeconds);
  return [
    tile("Baseline traffic", formatBytes(computeBytes(runs[0])), describeRun(runs[0])),
    tile("Least traffic", formatBytes(computeBytes(least)), describeRun(least)),
    tile("Bytes saved", formatPercent(savingOf(least, runs)), "least traffic against the baseline"),
    tile("Least compute time", formatSeconds(computeSeconds(fastest)), describeRun(fastest)),
  ];
}

function costSection(runs: Report[], widest: Report[]): Markup {
  if (runs.length === 1) return section("Time", "Where the job's time went.", [byPhase("Time by phase", runs)]);
  if (widest.length === runs.length) {
    const firstOfEachCut = runs.filter((run, i) => run.partitioner !== runs[i - 1]?.partitioner);
    return section("Time", "Cutting the graph is done once for each partitioner.", [
      byPhase("Compute time", runs, "compute"),
      byPhase("Partitioning time", firstOfEachCut, "partition"),
    ]);
  }
  return section("Bytes and time against machine count", "While the algorithm runs. One panel for each partitioner.", [
    byMachines("Compute bytes", runs, computeBytes, BYTES),
    byMachines("Compute time", runs, computeSeconds, SECONDS),
  ]);
}

function superstepSection(runs: Report[], where: string): Markup {
  const heading = "Traffic by superstep";
  const stepped = runs.filter((run) => run.supersteps.length > 0);
  if (stepped.length === 0) {
    const why = runs[0].engine === "async" ? "The asynchronous engine has no supersteps." : "No superstep was run.";
    return section(heading, why, []);
  }
  return section(heading, `What all machines sent in each superstep, and how many vertices ran, ${where}.`, [
    bySuperstep("Bytes", stepped, "bytes", BYTES),
    bySuperstep("Active vertices", stepped, "active", COUNT),
  ]);
}

function trafficSections(runs: Report[]): Markup[] {
  const where = `on ${countOf(runs[0].machines, "machine")}`;
  if (runs[0].machines === 1) {
    const nothing = section("Traffic", "One machine has no mirrors, so nothing is sent while the algorithm runs.", []);
    return [nothing, superstepSection(runs, where)];
  }
  const kinds = `Gather goes from mirrors to masters and sync goes back, ${where}. A record is one vertex's value going to one other machine.`;
  const shown = distinct([runs[0], leastBy(runs, computeBytes)]);
  const which = shown.length > 1 ? ": the baseline, and the run that sent least. Each has its own scale" : "";
  return [
    section("Gather against sync", kinds, [
      byKind("Bytes", runs, "bytes", BYTES),
      byKind("Records", runs, "records", COUNT),
    ]),
    superstepSection(runs, where),
    section("Machine to machine", `Compute bytes on each link${which}.`, shown.map(trafficMatrix)),
  ];
}

function tableSection(runs: Report[]): Markup {
  const alone = runs.length === 1;
  const columns = alone ? TABLE_COLUMNS.slice(0, -1) : TABLE_COLUMNS;
  const row = (run: Report): Markup => {
    const rivals = runs.filter((other) => other.machines === run.machines);
    const least = rivals.length > 1 && run === leastBy(rivals, computeBytes);
    const cells = columns.map(({ isText, show }) => html`<td class="${isText ? "text" : ""}">${show(run, runs)}</td>`);
    return html`<tr class="${run === baselineOf(run, runs) ? "baseline" : ""} ${least ? "least" : ""}">${cells}</tr>\n`;
  };
  const headings = columns.map(({ isText, heading }) => html`<th class="${isText ? "text" : ""}">${heading}</th>`);
  const notes = alone ? TABLE_NOTES[0] : `${TABLE_NOTES.join(" ")} The shaded row sent least.`;
  return html`<section><h2>${alone ? "The run" : "Every run"}</h2><p>${notes}</p>
<div class="scroll"><table><thead><tr>${headings}</tr></thead><tbody>${runs.map(row)}</tbody></table></div></section>\n`;
}

/** The charts that show single runs show those on the most machines, where traffic matters most. */
export function reportPage(graphName: string, runs: Report[]): string {
  const [first] = runs;
  const most = Math.max(...runs.map((run) => run.machines));
  const widest = runs.filter((run) => run.machines === most);
  const title = printable(`${first.algorithm} on ${graphName}`);
  const facts = [
    describeGraph(first.graph),
    runs.length === 1 ? describeRun(first) : `${runs.length} runs`,
    describeOptions({ ...first.options, seed: first.seed }),
  ];
  const result = formatFields(first.result);
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>${STYLE}</head>
<body><header><h1>${title}</h1><p>${facts.join(" · ")}</p>${result && html`<p>Result: ${result}</p>`}</header>
<main><dl class="tiles">${widest.length === 1 ? runTiles(widest[0]) : comparisonTiles(widest)}</dl>
${costSection(runs, widest)}${trafficSections(widest)}${tableSection(runs)}</main>
<footer><p>Measured by Gasworks on real runs. Bytes are what was handed to a socket, envelopes included; 1 kB is 1,000
bytes. Compute traffic is all that moves while the algorithm runs, and leaves out loading and output.</p></footer>
</body></html>
`.markup;
}
