import { readFileSync } from "node:fs";
import path from "node:path";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { assay, folderWith } from "../support/project.ts";

const scenarioOf = (processes, { checks = "", head = "", dtd = "" } = {}) =>
  `${dtd}<scenario>${head}<rtestCollection><rtest id="t"><processCollection>
${processes.map((program) => `<process>${program}</process>`).join("\n")}
</processCollection><checkCollection>${checks}</checkCollection></rtest></rtestCollection></scenario>\n`;
const variables = (values) =>
  `<variableCollection>${Object.entries(values)
    .map(([name, value]) => `<variable name="${name}" value="${value}"/>`)
    .join("")}</variableCollection>`;
const cl = (command) => `<cl connection="i">${command}</cl>`;
const job = (...cards) =>
  `<job connection="z"><jcl><![CDATA[\n  ${["//J JOB", ...cards].join("\n  ")}\n]]></jcl></job>`;
const checkOf = (source) => `<check><source ${source}/><condition comparator="match" expectedvalue="1"/></check>`;

/** «» marks what must change. */
const before = (text) => text.replace(/[«»]/g, "");
const after = (text, name) => text.replace(/«.*?»/g, () => name);

function project(files) {
  const cwd = folderWith(files);
  return {
    replace: (...args) => assay(["replace", ...args], { cwd }),
    read: (name, encoding = "utf8") => readFileSync(path.join(cwd, name), encoding),
  };
}

test("a library changes only where one stands, and only with --write", async () => {
  const text = scenarioOf(
    [
      `<cl connection="i" libraries="«lib1», LIB12,XLIB1" submit="true" jobqueue="«LIB1»/LIB1">
        CPYF FROMFILE(«LIB1»/LIB1) TOFILE(LIB12/A) /* LIB1/A */ TEXT('LIB1/A') X(LIB1.A/B)</cl>`,
      cl("ADDLIBLE «LIB1»"),
      cl("CHGLIBL LIBL(QTEMP «LIB1» LIB12) CURLIB(${lib})"),
      cl("CALL &lib;/PGM PARM(LIB1 '/QSYS.LIB/«LIB1».LIB/A.FILE')"),
      cl("RUNSQL SQL('delete from «LIB1».T where a = ''LIB1.T''')"),
      `${cl("CLRLIB")}<parameterCollection><parameter name="LIB" value="«LIB1»"/></parameterCollection>`,
      "&whole;",
      '<command program="LIB1/run"><arg>${lib}</arg><arg>${other}</arg></command>',
    ],
    {
      dtd: `<!DOCTYPE scenario [<!ENTITY lib "«LIB1»"><!ENTITY whole '${cl("CALL «LIB1»/X")}'><!ENTITY idle "LIB1">]>\n`,
      head: `<description>LIB1/A</description>\n${variables({ lib: "«LIB1»", other: "LIB1" })}<!-- LIB1/A -->`,
      checks: [
        `type="database" connection="i" dbrequest='select lib1 from «lib1».a, "«LIB1»".b, "lib1".c, «LIB1»/d -- LIB1.e'`,
        'type="database" dataset="a.sqlite" dbrequest="select 1 from LIB1.a"',
        'type="logfile" connection="i" dataset="«LIB1»/A(LIB1)"',
        'type="logfile" dataset="LIB1/A"',
      ]
        .map(checkOf)
        .join("\n"),
    },
  );
  const { replace, read } = project({ "s.xml": before(text) });
  const preview = await replace("library", "lib1", "new$", ".");
  expect(preview).toMatchObject({ code: 0, stderr: "" });
  expect(preview.stdout).toContain('+ <process><cl connection="i">ADDLIBLE NEW$</cl>');
  expect(preview.stdout).toContain("s.xml:2  left as it is: <scenario><description>LIB1/A");
  expect(preview.stdout).toContain('s.xml:3  also changes a "arg"');
  expect(read("s.xml")).toBe(before(text));
  expect((await replace("library", "lib1", "new$", ".", "--write")).stdout).toContain("Changed 15 places in 1 file.");
  expect(read("s.xml")).toBe(after(text, "NEW$"));
});

test("a data set prefix changes by whole qualifiers, and a JCL file's uses are listed", async () => {
  const text = scenarioOf(
    [
      `${job(
        "//  JCLLIB ORDER=(X.A.B,«A.B».PROCS)",
        "//  SET HLQ=«A.B»,OTHER=A.B",
        "//* DSN=A.B.OLD",
        "//A DD DSN=«A.B».IN,DISP=SHR  was DSN=A.B.X",
        "//  DD DISP=SHR,",
        "//     DSN=«A.B»(M)",
        "//B DD DSN=A.BC",
        "//C DD DSN=X.A.B",
        "//D DD DSN=&HLQ..D",
        "//E DD DSN=&GIVEN..E",
        "//SYSIN DD *",
        "  DELETE «A.B».OUT",
        "A.B is data",
      )}<parameterCollection><parameter name="GIVEN" value="«A.B»"/></parameterCollection>`,
      `<job connection="z" member="«a.b».jcl(x)"><upload file="A.B.txt" dataset="'\${hlq}.UP'"/></job>`,
      '<job connection="z" jcl="post.jcl"/>',
      `<component program="P" source="p.cbl" backend="zos" connection="z" libraries="X.A.B, «A.B».LOAD">
        <dd>//RATES DD DSN=«A.B».RATES</dd></component>`,
    ],
    { head: variables({ hlq: "«A.B»" }), checks: checkOf('type="logfile" dataset="A.B.log"') },
  );
  const { replace, read } = project({ "s.xml": before(text), "post.jcl": "//J JOB\n//A DD DSN=A.B.C\n" });
  const { stdout, stderr } = await replace("dataset", "A.B", "qa.bill", "s.xml", "--write");
  expect(stderr).toBe("");
  expect(read("s.xml")).toBe(after(text, "QA.BILL"));
  expect(stdout).toContain("post.jcl:2  left as it is: //A DD DSN=A.B.C");
});

test("every byte outside the change is kept, and a connection's letter case counts", async () => {
  const text = scenarioOf(["«i»", "I", "i2"].map((name) => `<!-- é i --><cl connection = '${name}'\t>A</cl>`));
  const savings = {
    bom: (xml) => Buffer.from(`\ufeff${xml.replaceAll("\n", "\r\n")}`),
    western: (xml) => Buffer.from(`<!-- \x81 -->${xml.replaceAll("\n", "\r")}`, "latin1"),
    mixed: (xml) => Buffer.concat([Buffer.from(xml), Buffer.from("<!-- é -->", "latin1")]),
    little: (xml) => Buffer.from(`\ufeff<!-- \u6900\u0100 -->${xml}`, "utf16le"),
    big: (xml) => Buffer.from(xml, "utf16le").swap16(),
    wide: (xml) => iconv.encode(`<!-- 😀 -->${xml}`, "utf-32be", { addBOM: true }),
  };
  const saved = Object.entries(savings);
  const { replace, read } = project(
    Object.fromEntries(saved.map(([name, save]) => [`${name}.xml`, save(before(text))])),
  );
  expect(await replace("connection", "i", "Prod-i", ".", "--write")).toMatchObject({ code: 0 });
  for (const [name, save] of saved) expect(read(`${name}.xml`, null), name).toEqual(save(after(text, "Prod-i")));
});

test("a refusal in one file leaves every file alone", async () => {
  const files = {
    "a-good.xml": scenarioOf([job("//A DD DSN=A.B.C")]),
    "column.xml": scenarioOf([job("//A DD DSN=A.B.C,DISP=SHR ".padEnd(69, "x"))]),
    "encoding.xml": `<?xml version="1.0" encoding="iso646-cn"?>${scenarioOf([job("//A DD DSN=A.B")])}`,
    "long.xml": scenarioOf([`<job connection="z" member="A.B${".QUALIFIE".repeat(4)}.ABC(M)"/>`]),
    "pieces.xml": scenarioOf([job("//A DD DSN=${a}.B")], { head: variables({ a: "A" }) }),
    "shared.xml": scenarioOf([job("//A DD DSN=${a}", "//B DD DSN=${a}C")], { head: variables({ a: "A.B" }) }),
    "torn.xml": "<scenario>",
  };
  const { replace, read } = project(files);
  const { code, stderr } = await replace("dataset", "A.B", "A.B$$$", ".", "--write");
  expect(code).toBe(2);
  expect(stderr.trimEnd().split("\n")).toEqual(
    [
      /^column.xml:4 .* column 71/,
      /^encoding.xml .* cannot hold A.B\$/,
      /^long.xml:2 .* longer than 44/,
      /^pieces.xml:1 .* several pieces/,
      /^shared.xml:1 .* longer name/,
      /^torn.xml:1 .* invalid/,
      /^No file was changed/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  for (const [name, text] of Object.entries(files)) expect(read(name)).toBe(text);
});

test("a name must be valid, known to the configuration, and found", async () => {
  const text = scenarioOf([cl("A")]).replace("<scenario", '<scenario host="«old»"');
  const hosts = { old: { instances: ["i-0000000a"] }, next: { instances: ["i-0000000b"] } };
  const login = { server: "127.0.0.1", user: "U", password: "env:P" };
  const connections = { i: { type: "ibmi", ...login }, j: { type: "zosmf", ...login } };
  const config = JSON.stringify({ hosts, defaultHost: "old", connections });
  const { replace, read } = project({ "s.xml": before(text), "assay.config.json": config });
  for (const [args, code, message] of [
    [["library", "A", "ELEVENCHARS"], 2, "not a valid library"],
    [["host", "old", "nowhere"], 2, 'no host "nowhere"'],
    [["connection", "i", "j"], 2, "would be invalid"],
    [["host", "OLD", "next"], 1, "There is no host OLD"],
    [["host", "old", "next"], 0, ""],
  ]) {
    expect(await replace(...args, ".", "--write")).toMatchObject({ code, stderr: expect.stringContaining(message) });
  }
  expect(read("s.xml")).toBe(after(text, "next"));
});
