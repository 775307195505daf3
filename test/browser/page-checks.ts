// What holds in every form of the viewer. Each takes a page that shows the run of ROADS with BROKEN, after one with GOOD.
import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { expectSound, soon, textsOf } from "./browser.ts";
import { ERROR_LINE, LOG_LINES, MARKUP } from "./roads.ts";

const link = (page, name) => page.getByRole("link", { name }).first();
const openTest = (page, name) => page.locator(".test-list").getByRole("link", { name }).click();
const LISTED = ".test-list .label";

export async function expectCauses(page) {
  await textsOf(page, ".expected dd").toEqual(
    ["96", `Rue du Port ${MARKUP}`].map((text) => text.replace("Rue ", "Rue·")),
  );
  await textsOf(page, ".observed dd").toEqual(["95", `RueU+00A0du Port ${MARKUP}·`]);
  await textsOf(page, ".observed mark").toEqual(["95", "U+00A0", "·"]);
  await textsOf(page, ".problem.failed .line.error").toEqual([`${ERROR_LINE}ERROR chaussée ${MARKUP}`]);
  const text = await page.locator("main").textContent();
  for (const fact of [`The nightly load ${MARKUP}`, `Départements ${MARKUP}`, 'expectedvalue="96"', "regressed"]) {
    expect(text).toContain(fact);
  }
  await textsOf(page, ".problem.warning .message").toEqual([expect.stringContaining("A ring is open")]);
  await expectSound(page, "run");
}

export async function expectLog(page) {
  await link(page.locator(".problem.failed"), "Open the log").click();
  const current = ".reader [aria-current]";
  await textsOf(page, current).toEqual([`${ERROR_LINE}ERROR chaussée ${MARKUP}`]);
  await textsOf(page, "output").toEqual(["100,000 lines"]);
  expect(await page.locator(".reader .line").count()).toBeLessThan(200);
  await expectSound(page, "log");

  await page.keyboard.press("/");
  await page.keyboard.type("ROAD 9999");
  await textsOf(page, "output").toEqual(["1 of 11"]);
  await page.keyboard.press("Enter");
  await page.reload();
  await textsOf(page, `${current} mark`).toEqual(["road 9999"]);
  await textsOf(page, current).toEqual(["99990Loaded road 99990"]);
  await page.getByRole("button", { name: "First error" }).click();
  await textsOf(page, `${current} .number`).toEqual([String(ERROR_LINE)]);
  await page.locator(".reader .text").press("End");
  await textsOf(page, ".reader .line:last-child .number").toEqual([String(LOG_LINES)]);

  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "Download" }).click(),
  ]);
  expect(readFileSync(await download.path(), "utf8").split("\n")).toHaveLength(LOG_LINES + 1);

  await link(page, "Summary").click();
  await link(page.locator(".problem", { hasText: "Every department" }), /^line \d+/).click();
  await textsOf(page, current).toEqual([expect.stringContaining('expectedvalue="96"')]);
  await link(page, "Summary").click();
}

export async function expectTestPages(page) {
  await openTest(page, "Départements");
  await textsOf(page, ".chart figcaption").toContain("Every department is present95");
  await textsOf(page, ".chart small").toContainEqual(expect.stringContaining("from 95 to 96"));
  await textsOf(page, ".points tbody td:nth-child(2)").toEqual(["Failed regressed", "Passed new"]);
  await expectSound(page, "test");

  await openTest(page, "Translate");
  await textsOf(page, ".figures tbody tr").toEqual(["roads1,2041,200", `${MARKUP}4`]);
  await textsOf(page, ".chart figcaption").toContain("Peak memory61 MB");
  await expectSound(page, "workspace");

  await link(page, "Timeline").click();
  await textsOf(page, ".of-wait").toEqual(["Wait before1.0 s"]);
  await textsOf(page, ".of-process .title").toEqual(["roads.fmw", "Run the loader"]);
  await textsOf(page, ".of-check .title").toEqual(["Every department is present", "Names are kept"]);
  const starts = await page.locator(".timeline .bar").evaluateAll((bars) => bars.map(({ style }) => style.left));
  expect(starts.map(Number.parseFloat).filter((percent) => !(percent >= 0 && percent <= 100))).toEqual([]);
  await expectSound(page, "timeline");
  await link(page, "Summary").click();
}

export async function expectFiltersAndKeys(page) {
  const departments = `Départements ${MARKUP}`;
  await page.keyboard.press("f");
  await textsOf(page, LISTED).toEqual([departments, "Load the roads"]);
  await textsOf(page, ".pane h2.group").toEqual(["Warnings", "Skipped tests"]);
  await page.keyboard.press("j");
  await page.keyboard.press("j");
  await textsOf(page, ".pane h2").toEqual(["Load the roads"]);
  await page.getByLabel("Tag", { exact: true }).selectOption("nightly");
  await page.reload();
  await textsOf(page, LISTED).toEqual([departments]);
  await textsOf(page, ".pane h2").toEqual(["Load the roads"]);
  await link(page, "Clear").click();
  await page.getByLabel("Filter tests").fill("DEPARTEMENTS");
  await textsOf(page, LISTED).toEqual([departments]);
  await link(page, "Clear").click();
  await soon(() => page.locator(LISTED).count()).toBe(4);
  await page.keyboard.press("Escape");
  await textsOf(page, ".tabs [aria-current]").toEqual(["Summary"]);
}

export async function expectRun(page) {
  await expectCauses(page);
  await expectLog(page);
  await expectTestPages(page);
  await expectFiltersAndKeys(page);
}

/** For the forms that have routes. It starts on the front page, and ends on the red run, one click from there. */
export async function expectLists(page) {
  const roads = page.locator(".project", { has: link(page, "Roads") });
  await soon(() => roads.locator(".strip a").evaluateAll((links) => links.map((each) => each.ariaLabel))).toEqual([
    expect.stringMatching(/^Passed/),
    expect.stringMatching(/^Failed/),
  ]);
  await expectSound(page, "home");
  await link(roads, "Runs").click();
  await textsOf(page, ".runs td:first-child").toEqual(["Failed", "Passed"]);
  await expectSound(page, "runs");
  await page.goto(`${page.url()}&limit=1`);
  await link(page, "Next page").click();
  await textsOf(page, ".runs td:first-child").toEqual(["Passed"]);
  await page.locator(".runs .name").click();
  await textsOf(page, ".pane h2.group").toEqual(["Warnings", "Skipped tests", "Slowest tests"]);
  await expectSound(page, "passed");

  await link(page, "Compare").click();
  await textsOf(page, ".inner tr:first-child mark").toEqual(["96", "95"]);
  await textsOf(page, ".compare .chip").toEqual(["differs", "differs"]);
  await expectSound(page, "compare");
  await link(page, "Scenarios").click();
  await roads.locator(".name").click();
}
