import { pathToFileURL } from "node:url";
import { test } from "vitest";
import { hook, hooks } from "../hooks/hooks.ts";
import { folderWith, runIn } from "../support/project.ts";
import { rtest, scenario, script } from "../support/xml.ts";
import { expectSound, openPage, textsOf } from "./browser.ts";

test("hooks are shown apart from processes, with their logs, in both languages", async () => {
  const head = hooks(
    hook("before-each", "", { id: "reset", enabled: false }),
    hook("after-all", 'console.log("still locked"); process.exit(1)', { id: "unlock" }),
  );
  const { result } = await runIn(
    folderWith({ "scenario.xml": scenario(rtest("t0", { processes: [script("")] }), {}, head) }),
  );
  const url = pathToFileURL(result.report).href;
  const { page } = await openPage(url, { offline: true });
  await textsOf(page, ".problem.warning h3").toEqual(["After all tests · unlock (scenario)"]);
  await page.getByText("still locked", { exact: true }).waitFor();
  await expectSound(page, "hooks");
  const french = await openPage(url, { offline: true, locale: "fr-FR" });
  await french.page.getByRole("link", { name: "t0" }).first().click();
  await textsOf(french.page, "h3:text('Points de sortie') ~ .process h4").toEqual([
    "Avant le test · reset (scénario, désactivé)",
  ]);
});
