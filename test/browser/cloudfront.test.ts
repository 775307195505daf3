import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { startCloudFront } from "../rig/cloudfront.ts";
import { PASSWORD } from "../rig/cognito.ts";
import { startRig } from "../rig/rig.ts";
import { fmeStandIn } from "../support/fme.ts";
import { expectSound, openPage, soon, textsOf } from "./browser.ts";
import { expectLists, expectRun } from "./page-checks.ts";
import { BROKEN, ROADS } from "./roads.ts";

async function deployed(...versions) {
  const rig = await startRig({
    hosts: [{ id: "i-0000000a", tags: { "assay:pool": "fme" }, env: { ASSAY_FME: fmeStandIn } }],
  });
  for (const files of versions) {
    await rig.run(Object.fromEntries(Object.entries(files).map(([name, body]) => [`scenarios/roads/${name}`, body])));
  }
  return { rig, ...(await startCloudFront(rig)) };
}

async function signIn(page) {
  await page.getByLabel("Password").fill(PASSWORD);
  await page.getByRole("button", { name: "Sign in" }).click();
}

describe("the viewer on CloudFront", () => {
  test("leads from sign-in to a red run's causes, and to the files that its host gave", {
    timeout: 300_000,
  }, async () => {
    const { rig, url, cognito } = await deployed(ROADS, { ...ROADS, ...BROKEN });
    const { page, requests } = await openPage(url);
    await signIn(page);
    await expectLists(page);
    await expectRun(page);

    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page
        .getByRole("button", { name: /^roads\.csv/ })
        .first()
        .click(),
    ]);
    expect(download.suggestedFilename()).toBe("roads.csv");
    expect(readFileSync(await download.path(), "utf8")).toBe(BROKEN["roads.csv"]);
    await expectSound(page, "cloudfront");

    await page.getByRole("link", { name: "Audit" }).click();
    await soon(() => page.locator(".audit td:nth-child(2)").allTextContents()).toContain("Added");
    await expectSound(page, "cloudfront-audit");

    const originsOf = (some) => new Set(some.map((request) => new URL(request.url()).origin));
    expect(originsOf(requests)).toEqual(new Set([url.slice(0, -1), cognito.endpoint, rig.endpoints.s3]));
    const bearing = requests.filter((request) => request.headers().authorization);
    expect(originsOf(bearing)).toEqual(new Set([url.slice(0, -1)]));
  });

  test("opens a notification's link after sign-in, in French, renews an expired token, and signs out", async () => {
    const { rig, cognito, local } = await deployed({ ...ROADS, ...BROKEN });
    const { report } = rig.bus.events.findLast(({ source }) => source === "assay").detail;
    const link = `${local(report)}?test=load`;
    const { page } = await openPage(link, { tolerate: /status of 401/, locale: "fr-FR" });
    await page.getByLabel("Password").waitFor();
    expect(rig.lambdas.invocations).not.toContain("api");
    await signIn(page);
    await textsOf(page, ".pane h2").toEqual(["Load the roads"]);
    expect(page.url()).toBe(link);
    await expectSound(page, "cloudfront-french");

    await page.evaluate(
      (access) => {
        const tokens = JSON.parse(sessionStorage.getItem("assay.tokens"));
        sessionStorage.setItem("assay.tokens", JSON.stringify({ ...tokens, access }));
      },
      cognito.token({ exp: 1 }),
    );
    await page.reload();
    await textsOf(page, ".pane h2").toEqual(["Load the roads"]);
    expect(cognito.grants).toEqual(["authorization_code", "refresh_token"]);

    await page.getByRole("button", { name: "Se déconnecter" }).click();
    await soon(() => page.url()).toContain(`${cognito.endpoint}/oauth2/authorize`);
  });
});
