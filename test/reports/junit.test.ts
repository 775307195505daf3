import { readFileSync } from "node:fs";
import path from "node:path";
import { XMLParser } from "fast-xml-parser";
import { expect, test } from "vitest";
import { validateXML } from "xmllint-wasm";
import { startRig } from "../rig/rig.ts";
import { assay, folderWith } from "../support/project.ts";
import { sizeIs } from "../support/sources.ts";
import { rtest, scenario, script } from "../support/xml.ts";

const ANY_CONTENT = `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:element name="testsuites"/></xs:schema>`;

/** Through libxml2 first, which is stricter than the parser. */
async function read(xml) {
  expect(
    (await validateXML({ xml: [{ fileName: "junit.xml", contents: xml }], schema: [ANY_CONTENT] })).errors,
  ).toEqual([]);
  const isArray = (name) => ["testsuite", "testcase"].includes(name);
  return new XMLParser({ ignoreAttributes: false, attributeNamePrefix: "", htmlEntities: true, isArray }).parse(xml)
    .testsuites;
}

const everyByte = `require("fs").writeSync(1, Buffer.concat([Buffer.alloc(99999, "é"), Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), Buffer.from("\\uffff]]></system-out>end")])); process.exit(1)`;
const mixed = scenario([
  rtest("good", { label: 'a "<b>" & c', checks: [sizeIs("in.txt", 3)] }),
  rtest("bad", { checks: [sizeIs("in.txt", 4)] }),
  rtest("noisy", { processes: [script(everyByte), script("process.exit(1)")] }),
  rtest("unknown", { checks: [sizeIs("in.txt", 4), sizeIs("absent", 1)] }),
  rtest("off", { enabled: false, checks: [sizeIs("in.txt", 3)] }),
]);

function expectMixed(suite) {
  expect(suite).toMatchObject({ tests: "5", failures: "2", errors: "1", skipped: "1" });
  const [good, bad, noisy, unknown, off] = suite.testcase;
  expect(good).toEqual({ name: 'good: a "<b>" & c', classname: expect.any(String), time: expect.any(String) });
  expect(bad.failure.message).toContain("expected 4, observed 3");
  expect(noisy["system-out"]).toContain("]]></system-out>end");
  expect([unknown.failure, unknown.error.message]).toEqual([
    undefined,
    expect.stringContaining("absent does not exist"),
  ]);
  expect(off.skipped.message).toBe("The test is disabled");
}

test("--junit keeps errors apart from failures, and is valid XML whatever the log holds", async () => {
  const cwd = folderWith({
    "a.xml": mixed,
    "b.xml": scenario(rtest("t", { checks: [sizeIs("in.txt", 3)] })),
    "in.txt": "abc",
  });
  expect((await assay(["run", ".", "--junit", "reports/junit.xml"], { cwd })).code).toBe(3);
  const report = await read(readFileSync(path.join(cwd, "reports/junit.xml"), "utf8"));
  expect(report).toMatchObject({ tests: "6", failures: "2", errors: "1" });
  expectMixed(report.testsuite[0]);
});

test("an invalid scenario is an error in the report, and an old report never stands", async () => {
  const cwd = folderWith({ "a.xml": "<scenario><oops/></scenario>", "b.xml": mixed, "junit.xml": "<testsuites/>" });
  const report = () => readFileSync(path.join(cwd, "junit.xml"), "utf8");
  await assay(["run", "b.xml", "--junit", "junit.xml", "--test", "nope"], { cwd });
  expect(report()).toBe("");
  expect((await assay(["run", ".", "--junit", "junit.xml"], { cwd })).code).toBe(2);
  expect((await read(report())).testsuite).toMatchObject([
    { errors: "1", testcase: [{ error: { "#text": expect.stringContaining("oops") } }] },
  ]);
  expect((await assay(["run", "b.xml", "--junit", "b.xml"], { cwd })).stderr).toContain("would overwrite a scenario");
});

test("every cloud run has its report in the bucket, and assay submit writes it too", async () => {
  const rig = await startRig();
  const cwd = folderWith({ "a.xml": mixed, "in.txt": "abc" });
  expect((await assay(["submit", "a.xml", "--junit", ".reports/junit.xml"], { cwd, env: rig.env })).code).toBe(3);
  const [{ id }] = await rig.results();
  const stored = new TextDecoder().decode(await rig.objects.read(`runs/${id}/junit.xml`));
  expectMixed((await read(stored)).testsuite[0]);
  expect(readFileSync(path.join(cwd, ".reports/junit.xml"), "utf8")).toBe(stored);
  expect((await assay(["submit", "a.xml", "--wait", "--test", "good"], { cwd, env: rig.env })).code).toBe(0);
});
