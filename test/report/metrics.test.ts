import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { metricsText } from "../../src/report/metrics.js";
import { metricTotal } from "./prometheus.js";
import { HOSTILE, makeReport } from "./reports.js";

const missing = spawnSync("promtool", ["--version"]).error !== undefined;
if (missing) process.stderr.write("Skipping the promtool check: promtool is not installed.\n");

const report = makeReport({ algorithm: HOSTILE, partitioner: HOSTILE });
const progress = { phase: "load", supersteps: 0, active: 0, seconds: report.seconds, trafficByProcess: [] };

it("adds up to the report's totals", async () => {
  const text = await metricsText(report);
  for (const unit of ["bytes", "records", "messages"]) {
    expect(metricTotal(text, `gasworks_sent_${unit}_total`)).toBe(report.traffic.total[unit]);
    expect(metricTotal(text, `gasworks_sent_${unit}_total`, 'phase="sync"')).toBe(report.traffic.sync[unit]);
  }
  expect(metricTotal(text, "gasworks_sent_bytes_total", 'phase="sync",machine="0"')).toBe(
    report.trafficByProcess[1].sync.bytes,
  );
  expect(metricTotal(text, "gasworks_supersteps_total")).toBe(20);
});

it("gives the cut's quality only once there is a cut", async () => {
  expect(await metricsText(progress)).not.toContain("gasworks_replication_factor");
  const text = await metricsText({ ...progress, partition: report.partition });
  expect(metricTotal(text, "gasworks_replication_factor")).toBe(report.partition.replicationFactor);
});

it.skipIf(missing)("passes promtool, whatever the program is called", async () => {
  for (const state of [report, progress, undefined]) {
    const { status, stdout, stderr } = spawnSync("promtool", ["check", "metrics"], { input: await metricsText(state) });
    expect({ status, said: `${stdout}${stderr}` }).toEqual({ status: 0, said: "" });
  }
});
