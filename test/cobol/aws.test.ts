import { expect, test } from "vitest";
import { startRig } from "../rig/rig.ts";
import { value } from "../support/datasets.ts";
import { assay, folderWith } from "../support/project.ts";
import { check, command, rtest, scenario } from "../support/xml.ts";
import { bytes, cobol } from "./copybooks.ts";

test("submitted copybooks reach the check function, for data in the snapshot, in S3 and on a host", async () => {
  const rig = await startRig();
  const record = bytes("01234d");
  await rig.upload({ "r.dat": record }, "partner-drop");
  const reads = (dataset, copybook = "..\\books\\main.cpy") =>
    check(value(dataset, "N 1", cobol(copybook, { copypath: "../shared, ../unused" })), "eq", "-12.34");
  const cwd = folderWith({
    "bank/books/MAIN.CPY": "01 R. COPY amount.",
    "bank/books/notes.txt": "not for upload",
    "bank/shared/Amount.cbl": "05 N PIC S9(3)V99 COMP-3.",
    "bank/tests/r.dat": record,
    "bank/tests/Beside.cpy": "COPY AMOUNT.",
    "bank/tests/s.xml": scenario([
      rtest("stored", { checks: [reads("r.dat"), reads("s3://partner-drop/r.dat"), reads("r.dat", "beside")] }),
      rtest("made", { processes: [command("cp", ["r.dat", "out.dat"])], checks: [reads("out.dat")] }),
    ]),
  });
  const { stdout } = await assay(["submit", "bank/tests/s.xml", "--wait", "--format", "json"], { cwd, env: rig.env });
  const checks = JSON.parse(stdout).tests.flatMap((each) => each.checks);
  expect(checks.map(({ observed, message }) => observed ?? message)).toEqual(Array(4).fill("-12.34"));
  expect(rig.bus.events.map(({ detail }) => detail.object?.key).join()).not.toContain("notes.txt");

  const withoutHost = await rig.run({
    "scenarios/top.xml": scenario(
      rtest("top", { checks: [check(value("top.dat", "N 1", cobol("top")), "eq", "-12.34")] }),
    ),
    "scenarios/top.dat": record,
    "scenarios/TOP.CPY": "01 R. COPY PART.",
    "scenarios/part": "05 N PIC S9(3)V99 COMP-3.",
  });
  expect(withoutHost.tests[0].checks).toMatchObject([{ status: "passed" }]);
});
