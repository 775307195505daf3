import { expect, test } from "vitest";
import { assay, folderWith } from "../support/project.ts";
import { sizeIs } from "../support/sources.ts";
import { rtest, scenario } from "../support/xml.ts";

const noted = (id, bytes, notes) => rtest(id, { checks: [sizeIs("a.txt", bytes)] }).replace(">", `>${notes}`);

test("the terminal shows the notes of the tests that fail, as text", async () => {
  const notes = "<note>Ask &lt;b>billing\n     before ${testId} changes\u202e</note><note>Second</note>";
  const cwd = folderWith({
    "a.txt": "a",
    "s.xml": scenario([noted("good", 1, "<note>Quiet</note>"), noted("bad", 2, notes)]),
    "long.xml": scenario([noted("long", 1, `<note>${"x".repeat(4001)}</note>`), noted("empty", 1, "<note/>")]),
  });
  const { stdout } = await assay(["run", "s.xml"], { cwd });
  expect(stdout).toContain("note  bad\n  Ask <b>billing\n  before bad changes\\u{202e}\n\nnote  bad\n  Second\n");
  expect(stdout).not.toContain("Quiet");
  expect(await assay(["validate", "long.xml"], { cwd })).toMatchObject({
    code: 2,
    stdout: expect.stringMatching(/limit of 4000 characters.*<note> is empty/s),
  });
});
