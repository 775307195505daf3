import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { assert, call, element, from, program, set, withStubs } from "../support/components.ts";
import { assay, folderWith, runIn } from "../support/project.ts";
import { rtest, scenario } from "../support/xml.ts";
import { configOf, FILES, orders } from "./orders.ts";

const region = { type: "cics", server: "127.0.0.1", port: 1, user: "U", password: "env:UNSET", region: "R" };
const OTHERS = {
  "value.cbl": program("BYVALUE", { linkage: "01 N PIC 9.", using: "BY VALUE N" }),
  "lacks.cbl": program("LACKS", { linkage: "01 N.\nCOPY GONE.", using: "N" }),
  "slides.cbl": program("SLIDES", {
    linkage: "01 R. 05 N PIC 9. 05 T PIC X OCCURS 1 TO 3 DEPENDING ON N. 05 Z PIC X.",
    using: "R",
  }),
};

async function expectRefused(cases) {
  const tests = cases.map(([process, , stubs], index) => {
    const one = rtest(`t${index}`, { processes: [process] });
    return stubs ? withStubs(one, stubs) : one;
  });
  const files = { ...FILES, ...OTHERS, "assay.config.json": configOf({ region }), "scenario.xml": scenario(tests) };
  const cwd = folderWith(files);
  const { code, stdout } = await assay(["validate", "scenario.xml", "--format", "json"], { cwd });
  const said = JSON.parse(stdout).diagnostics.map(({ message, suggestion }) => `${message}. ${suggestion}`);
  expect(said).toEqual(cases.map(([, words]) => expect.stringContaining(words)));
  expect(code).toBe(2);
  return cwd;
}

test("a call is held against its interface, by validate and before a run", async () => {
  const folder = await expectRefused([
    [orders([set("ORDER-TOTL", "1")]), 'ORDERS has no field ORDER-TOTL. Did you mean "ORDER-TOTAL"?'],
    [orders([assert("NAM", "noassert")]), 'Did you mean "NAME"?'],
    [orders([element("compareResult", { baseline: "b.json", ignore: "SHOWM" })]), 'Did you mean "SHOWN"?'],
    [orders([set("CODE-X", "1")]), "Use one of: DFHCOMMAREA.CUSTOMER.CODE-X, DFHCOMMAREA.SHOP.CODE-X"],
    [orders([set("QUANTITY", "1")]), "Write it as QUANTITY(1)"],
    [orders([set("QUANTITY(3)", "1")]), "its entries end at (2)"],
    [orders([set("ORDER-TOTAL", "1000")]), "is too large for the field"],
    [orders([set("ORDER-TOTAL", "1.001")]), "would lose its last digits"],
    [orders([set("QUANTITY(1)", "-1")]), "the field has no sign"],
    [orders([set("SHOP", "ABCD")]), "takes 4 bytes, and the field has 3"],
    [orders([set("SHOP", "x'C1C'")]), "is not a literal of bytes"],
    [orders([assert("SHOP", "noeq", "x'C1'")]), "The literal has 1 bytes, and SHOP has 3"],
    [orders([assert("ORDER-TOTAL", "noeq", "many")], { id: "early" }), "number"],
    [orders([from("NAME", "erly")]), 'Did you mean "early"?'],
    [orders([from("NAME", "early", { output: "NAMES" })]), "has no field NAMES"],
    [orders([assert(undefined, "eq", "0", { stub: "RATES" })]), "The test has no stub of RATES"],
    [orders([], { returncode: "4" }), "the CICS back end does not support a return code"],
    [orders([assert("RETURN-CODE", "eq", "0")]), "the CICS back end does not support a return code"],
    [orders([]), "the CICS back end does not support stubs", [element("stub", { program: "RATES" })]],
    [orders([element("pointer", { field: "NAME" })]), "NAME is not a pointer"],
    [orders([element("area", { name: "NOTE-ARE", use: "twa" })]), 'Did you mean "NOTE-AREA"?'],
    [call({ program: "BYVALUE", source: "value.cbl" }), "value.cbl, line 8: VALUE is not supported"],
    [call({ program: "LACKS", source: "lacks.cbl" }), "lacks.cbl, line 8: the copybook GONE is not found"],
    [call({ program: "SLIDES", source: "slides.cbl" }), "DEPENDING ON must come last"],
    [call({ program: "LATER", source: "later.cbl" }), "later.cbl does not exist. Its fields were not checked"],
  ]);
  const { code, result } = await runIn(folder);
  expect([code, result.tests, result.diagnostics.length]).toEqual([2, [], 24]);
});

test("a call is held against the configuration", async () => {
  await expectRefused([
    [call({ ref: "order" }), 'The component "order" is not configured. Did you mean "orders"?'],
    [orders([], { system: "shops" }), 'Did you mean "shop"?'],
    [orders([], { backend: "zos" }), 'The connection "region" is of type cics, and not zosmf'],
    [call({ program: "A", backend: "zos" }), "needs a connection"],
    [call({ program: "A", connection: "region" }), 'The GnuCOBOL back end has no use for "connection"'],
  ]);
});

test("a call's elements must say something", async () => {
  await expectRefused([
    [call({}), 'needs the attribute "program" or "ref"'],
    [orders([set("NAME")]), '<set> needs "value" or "from"'],
    [orders([assert("NAME")]), 'needs the attribute "comparator"'],
    [orders([assert("NAME", "eq")]), '<assert> needs the attribute "expectedvalue"'],
    [orders([assert("NAME", "same", "x")]), "means nothing beside same"],
    [orders([assert("NAME", "eq", "x", { stub: "RATES" })]), '"call" goes with "stub" and "field"'],
    ["<process><workspace>a.fmw</workspace></process>", "no <component>", [element("stub", { program: "RATES" })]],
  ]);
});

test("init writes a valid test with every field, each at its initial value", async () => {
  const edited = {
    "ZZ,ZZ9.99CR": "     0.00",
    "ZZZ.ZZ": "",
    "**,***.**": "******.**",
    "+999": "+000",
    "99/99": "00/00",
  };
  const fields = Object.keys(edited).map((picture, index) => `05 E${index} PIC ${picture}.`);
  const linkage = `01 A.\nCOPY PARTS.\n01 B.\n${fields.join("\n")}\n05 P USAGE POINTER.`;
  const cwd = folderWith({
    "src/price.cbl": program("PRICE", { linkage, using: "A, B" }),
    "copybooks/parts.cpy": "05 N PIC 99 OCCURS 2. 05 T PIC XX. 05 U REDEFINES T PIC 99.",
  });
  expect(await assay(["init", "src/price.cbl"], { cwd })).toMatchObject({ code: 0 });
  const text = readFileSync(path.join(cwd, "scenario.xml"), "utf8");
  const found = (pattern) => [...text.matchAll(pattern)].map((match) => match.slice(1).join("="));
  expect(found(/<set field="(.*)" value="(.*)"/g)).toEqual([
    ...["N(1)=0", "N(2)=0", "T="],
    ...Object.values(edited).map((value, index) => `E${index}=${value}`),
  ]);
  expect(found(/<assert field="(.*?)"/g).join(" ")).toBe("N(1) N(2) T U E0 E1 E2 E3 E4 P");
  expect(await assay(["validate", "scenario.xml"], { cwd })).toMatchObject({ code: 0 });
});
