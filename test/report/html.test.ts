import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { reportPage } from "../../src/report/html/page.js";
import { scratchFolder } from "../support/scratch.js";
import { HOSTILE, makeReport, makeRuns } from "./reports.js";

const executablePath = process.env.GASWORKS_TEST_BROWSER ?? "/usr/bin/chromium";
const missing = !existsSync(executablePath);
if (missing) process.stderr.write("Skipping the browser tests: install chromium, or set GASWORKS_TEST_BROWSER.\n");
const scratch = scratchFolder();

describe.skipIf(missing)("the HTML report in a browser", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath });
  });
  afterAll(() => browser?.close());

  /** Opens the report offline, and checks what must hold for every report. */
  async function open(runs, graphName = "votes.txt") {
    const text = reportPage(graphName, runs);
    expect(text).not.toMatch(/NaN|undefined/);
    const url = pathToFileURL(scratch.write("report.html", text)).href;
    const page = await browser.newPage({ offline: true, viewport: { width: 1200, height: 900 } });
    const events = [];
    page.on("request", (request) => events.push(request.url()));
    page.on("console", (message) => events.push(message.text()));
    await page.goto(url);
    expect(events).toEqual([url]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(1200);
    return page;
  }
  const section = (page, heading) => page.locator("section", { has: page.locator("h2", { hasText: heading }) });

  it("draws every chart of a comparison, and lists every run", async () => {
    const runs = makeRuns([2, 4, 8], ["random", "edap-random"], ["sync", "async"]);
    const page = await open(runs);
    expect(await page.title()).toBe("pagerank on votes.txt");
    expect(await section(page, "against machine count").locator("circle").count()).toBe(2 * runs.length);
    expect(await section(page, "by superstep").locator('[aria-label="line"] path').count()).toBe(2 * 8);
    expect(await section(page, "Machine to machine").locator("rect").count()).toBe(2 * 8 * 7);
    expect(await page.locator("tbody tr").count()).toBe(runs.length);
    expect(await page.locator("tr.least").last().innerText()).toMatch(/8\s+edap-random\s+compact\s+async.*93\.3%/s);
  });

  it("draws bars in proportion to the bytes", async () => {
    const runs = makeRuns([4], ["random"]);
    const page = await open(runs);
    const gather = section(page, "Gather against sync").locator("svg").first().locator("rect", { hasText: "gather" });
    const widths = await gather.evaluateAll((bars) => bars.map((bar) => bar.getBoundingClientRect().width));
    expect(widths).toHaveLength(4);
    expect(widths[0]).toBeGreaterThan(50);
    expect(widths[3] / widths[0]).toBeCloseTo(runs[3].traffic.gather.bytes / runs[0].traffic.gather.bytes, 2);
  });

  it("shows one run on 48 machines link by link", async () => {
    const page = await open([makeReport({ machines: 48 })]);
    expect(await section(page, "Machine to machine").locator("rect").count()).toBe(48 * 47);
  });

  it("says why a chart is missing", async () => {
    const page = await open([makeReport({ machines: 1, engine: "async" })]);
    expect(await page.locator("main").innerText()).toMatch(/nothing is sent.*has no supersteps/s);
  });

  it("keeps users' text as text", async () => {
    const named = { algorithm: HOSTILE, options: { [HOSTILE]: HOSTILE }, result: { [HOSTILE]: [HOSTILE] } };
    const runs = makeRuns([2, 3], [HOSTILE, "<b>&lt;"]).map((run) => ({ ...run, ...named }));
    const page = await open(runs, HOSTILE);
    expect(await page.locator("img, script, b").count()).toBe(0);
    expect(await page.locator("h1").innerText()).toContain("<img src=x onerror=");
    expect(await page.locator("svg text", { hasText: "<b>&lt;" }).count()).toBeGreaterThan(0);
  });
});

it("stays small with 256 machines and 200,000 supersteps", () => {
  expect(reportPage("grid", [makeReport({ machines: 256, steps: 200_000 })]).length).toBeLessThan(1e6);
});
