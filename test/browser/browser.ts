import { existsSync } from "node:fs";
import path from "node:path";
import axe from "axe-core";
import { chromium } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";

const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

let launched;
afterAll(async () => (await launched)?.close());

function launch() {
  const executablePath = process.env.PATH.split(path.delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => path.join(folder, name)))
    .find(existsSync);
  if (!executablePath) throw new Error("The browser tests need chromium on PATH");
  return chromium.launch({ executablePath, args: FLAGS });
}

/**
 * A page in a fresh profile. Its test fails on a console error, which a CSP violation is too, unless `tolerate`
 * matches it. The other options are those of Playwright's `newContext`.
 */
export async function openPage(url, { tolerate, ...options } = {}) {
  launched ??= launch();
  const viewport = { width: 1280, height: 800 };
  const context = await (await launched).newContext({ locale: "en-GB", viewport, ...options });
  const page = await context.newPage();
  page.setDefaultTimeout(30_000);
  const [complaints, requests] = [[], []];
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.stack));
  context.on("request", (request) => requests.push(request));
  onTestFinished(async () => {
    await context.close();
    expect(complaints.filter((complaint) => !tolerate?.test(complaint))).toEqual([]);
  });
  if (url) await page.goto(url);
  return { page, requests };
}

export const soon = (read) => expect.poll(read, { timeout: 30_000 });

export const textsOf = (page, selector) => soon(() => page.locator(selector).allTextContents());

/** No serious axe violation in light or dark, no sideways scroll on a phone, and no markup of the user's in force. */
export async function expectSound(page, name) {
  await soon(() => page.locator(".loading").count()).toBe(0);
  await page.evaluate(axe.source);
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    const { violations } = await page.evaluate(() => window.axe.run({ preload: false, resultTypes: ["violations"] }));
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    expect(serious.map(({ id, nodes }) => `${name}, ${colorScheme}: ${id}: ${nodes[0].html}`)).toEqual([]);
    await photograph(page, `${name}-${colorScheme}`);
  }
  const viewport = page.viewportSize();
  await page.setViewportSize({ width: 375, height: 700 });
  await photograph(page, `${name}-narrow`);
  expect(await page.evaluate(() => document.documentElement.scrollWidth), `${name} on a phone`).toBe(375);
  await page.setViewportSize(viewport);
  expect(await page.locator("#app img, #app script").count()).toBe(0);
}

async function photograph(page, name) {
  const folder = process.env.ASSAY_SCREENSHOTS;
  if (folder) await page.screenshot({ path: path.join(folder, `${name}.png`), fullPage: true });
}
