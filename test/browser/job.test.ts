import { pathToFileURL } from "node:url";
import { test } from "vitest";
import { jobOf } from "../support/zosmf.ts";
import { job, runOn, startZos } from "../zos/zos.ts";
import { expectSound, openPage, textsOf } from "./browser.ts";

test("a z/OS job shows its name, its id, its code and its steps", async () => {
  const zos = await startZos({ programs: { WARN: () => 8 } });
  const text = jobOf("//CLEAR EXEC PGM=IEFBR14\n//POST EXEC PGM=WARN");
  const { result } = await runOn(zos, { processes: [job({ text })] });
  const { page } = await openPage(pathToFileURL(result.report).href, { offline: true });
  await page.getByRole("link", { name: "t0" }).first().click();
  await textsOf(page, ".process tbody tr > *").toEqual(["CLEAR", "IEFBR14", "CC 0000", "POST", "WARN", "CC 0008"]);
  await textsOf(page, ".process dt:text-matches('Job|Completion') + dd").toEqual([
    "TESTJOB",
    zos.jobs[0].jobid,
    "CC 0008",
  ]);
  await expectSound(page, "job");
});
