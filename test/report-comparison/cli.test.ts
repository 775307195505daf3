import { readFileSync } from "node:fs";
import path from "node:path";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { refusal, withCheck } from "../scenario/parsing.ts";
import { INVOICE_BREAK, invoice, printed, reportCheck } from "../support/invoices.ts";
import { assay, folderWith, runIn, writeFiles } from "../support/project.ts";
import { rtest, scenario } from "../support/xml.ts";

const MASK = '<mask column="1" length="1"/>';
const PAGED = { headerlines: 2, footerlines: 1 };
const counts = (equal, changed = 0, missing = 0, extra = 0) => ({ equal, changed, missing, extra });
const text = (...lines) => `${lines.flat().join("\n")}\n`;

/** Each case is [expected, observed, attributes, children, the observed source's attributes]. */
async function compared(cases) {
  const files = {};
  const checks = Object.entries(cases).map(([name, [expected, observed, attributes, children = "", source]]) => {
    Object.assign(files, { [`${name}.expected`]: expected, [`${name}.txt`]: observed });
    const against = `<source type="logfile" dataset="${name}.expected"/>`;
    return reportCheck(`${name}.txt`, attributes ?? {}, against + children, source);
  });
  const folder = folderWith({ ...files, "scenario.xml": scenario(rtest("t", { checks })) });
  const run = await runIn(folder);
  return {
    folder,
    code: run.code,
    ...Object.fromEntries(Object.keys(cases).map((name, at) => [name, run.checks[at]])),
  };
}

test("one inserted invoice is one difference, though it shifts every page", async () => {
  const before = [10, 20, 30, 40, 50].map((number) => invoice(number));
  const after = before.toSpliced(1, 0, invoice(15));
  const totalled = (all) => printed([...all.map((lines) => [...lines, "Totals 6.00"])]);
  const bare = { continued: null };
  const found = await compared({
    keyed: [printed(before), printed(after, { date: "2026-02-02" }), PAGED, INVOICE_BREAK],
    unbroken: [printed(before, bare), printed(after, bare), PAGED],
    totals: [totalled(before), totalled(after), PAGED, `${INVOICE_BREAK}<formatbreak text="Totals"/>`],
    last: [
      text(...before, "Totals 1"),
      text(...before, invoice(60), "Totals 1"),
      {},
      `${INVOICE_BREAK}<formatbreak text="Totals"/>`,
    ],
    formats: [text(...before), text(...after), {}, '<formatbreak text="Invoice"/>'],
    titled: [
      text(...before.map((lines) => [`To ${lines[0].slice(-2)}`, ...lines])),
      text(...after.map((lines) => [`To ${lines[0].slice(-2)}`, ...lines])),
      {},
      '<keybreak text="Invoice" previouslines="1"/>',
    ],
  });
  expect(found.code).toBe(1);
  expect(found.keyed).toMatchObject({ status: "failed", counts: counts(5, 0, 0, 1), unit: "section" });
  expect(found.keyed.samples).toMatchObject([{ kind: "extra", section: "Invoice 000015" }]);
  expect(found.keyed.warnings).toBeUndefined();
  expect(found.unbroken).toMatchObject({ counts: counts(20, 0, 0, 4), unit: "line", samples: [{ kind: "extra" }] });
  for (const name of ["totals", "formats", "titled"]) expect(found[name].counts, name).toEqual(counts(5, 0, 0, 1));
  expect(found.last.counts).toEqual(counts(6, 0, 0, 1));
});

test("sections pair by their keys, which may be reordered, repeated, nested, in a column or in the header", async () => {
  const [a, b, c] = [invoice(1), invoice(2, ["x"]), invoice(1, ["y"])];
  const batches = `<keybreak text="Batch"/>${INVOICE_BREAK}`;
  const table = (...rows) => ["Code  Name", "----  ----", ...rows];
  const column = '<keybreak type="column" text="Code"/>';
  const found = await compared({
    reordered: [text(a, b), text(b, a), {}, INVOICE_BREAK],
    anyOrder: [text(a, b, c), text(c, a, b), { order: "any" }, INVOICE_BREAK],
    sameOrder: [text(a, b), text(b, a), { order: "same" }, INVOICE_BREAK],
    duplicate: [text(a, b), text(a, a, b), {}, INVOICE_BREAK],
    duplicateOnNewPage: [text(a[0], b[0]), text(a[0], `\f${a[0]}`, b[0]), {}, INVOICE_BREAK],
    sameKeyOnNewPage: [text(a, c, b), `${text(a)}\f${text(c, b)}`, {}, INVOICE_BREAK],
    otherBatch: [text("Batch 1", a, "Batch 2", b), text("Batch 1", a, b, "Batch 2"), {}, batches],
    batchRepeated: [text("Batch 1", a, b), `${text("Batch 1", a)}\f${text("Batch 1", b)}`, {}, batches],
    swappedTotals: [
      text(a, "Sum 1", b, "Sum 2"),
      text(a, "Sum 2", b, "Sum 1"),
      {},
      `${INVOICE_BREAK}<formatbreak text="Sum"/>`,
    ],
    column: [
      text(table("   7  a", " 123  b", "      more")),
      text(table(" 123  b", "      more", "  45  c", "\fCode  Name", "   7  A")),
      {},
      column,
    ],
    inHeader: [
      text("No 1", "a", "b", "\fNo 2", "c"),
      text("No 1", "a", "\fNo 1", "b", "\fNo 2", "No 9"),
      { headerlines: 1 },
      '<keybreak text="No" line="1"/>',
    ],
  });
  expect(found.reordered).toMatchObject({ status: "passed", warnings: [expect.stringMatching(/another order/)] });
  for (const name of ["anyOrder", "sameKeyOnNewPage", "batchRepeated"]) {
    expect([found[name].status, found[name].warnings], name).toEqual(["passed", undefined]);
  }
  expect(found.sameOrder.counts).toEqual(counts(1, 0, 1, 1));
  expect(found.duplicate.counts).toEqual(counts(2, 0, 0, 1));
  expect(found.duplicateOnNewPage.counts).toEqual(counts(2, 0, 0, 1));
  expect(found.otherBatch.samples.map(({ kind, section }) => `${kind} ${section}`).sort()).toEqual([
    "extra Batch 1, Invoice 000002",
    "missing Batch 2, Invoice 000002",
  ]);
  expect(found.swappedTotals.counts).toEqual(counts(0, 2));
  expect(found.column.counts).toEqual(counts(2, 1, 0, 1));
  expect(found.inHeader.samples).toEqual([
    {
      kind: "changed",
      section: "No 2",
      lines: [{ expected: { line: 5, text: "c" }, observed: { line: 6, text: "No 9" } }],
    },
  ]);
});

test("nothing is excluded by accident", async () => {
  const dated = '<exclude column="9" length="5" when="Printed"/>';
  const within =
    '<formatbreak text="Stats"><exclude column="6" length="2"/><excludeLine when="CPU"/></formatbreak><formatbreak text="Data"/>';
  const found = await compared({
    excluded: [
      text("Printed 10:00 x", "Elapsed 1"),
      text("Printed 11:11 x"),
      {},
      `${dated}<excludeLine when="Elapsed"/>`,
    ],
    beside: [text("Printed 10:00x", "Amount  10.00"), text("Printed 11:11y", "Amount  11.11"), {}, dated],
    within: [
      text("Stats", "rows 10", "CPU 1", "Data", "rows 10"),
      text("Stats", "rows 11", "CPU 2", "Data", "rows 11"),
      {},
      within,
    ],
    fixedLine: [text("t 1", "t 1"), text("t 2", "t 2"), {}, '<exclude column="3" length="1" line="1"/>'],
    preamble: [text("Rate 5", invoice(1)), text("Rate 6", invoice(1)), {}, INVOICE_BREAK],
    nothing: ["a\n", "b\n", { headerlines: 1 }],
    allowed: ["", "\n", { allowempty: true }],
    idle: ["a\n", "a\n", {}, `${INVOICE_BREAK}${dated}<mask column="9" length="1"/>`],
    lastPage: [text("a", "Page 1", "\fb", "Total 5"), text("a", "Page 1", "\fb", "Total 6"), { footerlines: 1 }],
  });
  expect([found.excluded.status, found.allowed.status]).toEqual(["passed", "passed"]);
  expect(found.beside.counts).toEqual(counts(0, 2));
  expect(found.within.samples).toMatchObject([{ section: "Data", lines: [{ observed: { line: 5 } }] }]);
  expect(found.fixedLine.counts).toEqual(counts(1, 1));
  expect(found.preamble.counts).toEqual(counts(1, 1));
  expect(found.nothing).toMatchObject({ status: "failed", message: expect.stringMatching(/Nothing is left/) });
  expect(found.idle.warnings.map((warning) => warning.split(" ")[1])).toEqual(["break", "exclusion", "mask"]);
  expect(found.lastPage.warnings[0]).toMatch(/Lines 2 and 4 .* may be data/);
});

test("reports are read as printers and people save them", async () => {
  const clean = text("Café    1", "b");
  const asa = { carriagecontrol: "asa", headerlines: 1 };
  const found = await compared({
    windows: [clean, iconv.encode("Café\t1  \r\n\r\nb\r\n\x1a", "windows-1252")],
    wide: [clean, iconv.encode(clean.normalize("NFD"), "utf-16")],
    dos: [clean, iconv.encode(clean, "cp850"), {}, "", { encoding: "cp850" }],
    asa: [text("1Page 1", " ab", "0c"), text("1Page 1", " a", "+ b", "+ab", "1Page 2", "-c"), asa],
    detected: [text("Page 1", "a", "b"), text("1Page 1", " a", "1Page 2", "0b"), { headerlines: 1 }],
    fixed: [text("P1", "a", "b", "P2", "c"), text("P1", "a", "", "P2", "b", "c"), { pagelength: 3, headerlines: 1 }],
    astral: [text("😀 1 x"), text("😀 2 x"), {}, '<exclude column="3" length="1"/>'],
    numbers: [text("10 apples", " 5 pears"), text("10 apples", "-5 pears")],
    struck: [text("1P", " 10"), text("1P", " 10", "+XX"), asa],
  });
  for (const name of ["windows", "wide", "dos", "asa", "detected", "fixed", "astral"]) {
    expect(found[name].status, name).toBe("passed");
  }
  expect(found.detected.warnings).toEqual([expect.stringMatching(/was read as having ASA/)]);
  expect([found.numbers.status, found.struck.status]).toEqual(["failed", "failed"]);
});

test("error is not failure: a report that cannot be read is not judged", async () => {
  const found = await compared({
    binary: ["a\n", "a\nPK\0\0 and more text than zero bytes, so that it is no UTF-16\n"],
    notAsa: [" a\n", " a\nx\n", { carriagecontrol: "asa" }],
    codePage: ["a\n", Buffer.from([0x61, 0x81])],
  });
  expect(found.code).toBe(3);
  expect([found.binary, found.notAsa, found.codePage]).toMatchObject([
    { status: "error", message: expect.stringMatching(/binary.txt: line 2 has a zero byte/) },
    { status: "error", message: expect.stringMatching(/notAsa.txt: line 2 does not start with an ASA/) },
    { status: "error", message: expect.stringMatching(/line 1 does not fit the encoding/) },
  ]);
});

test("every kind of check is shown to fail: a report, with masked columns compared and never shown", async () => {
  const masks =
    '<keybreak text="Card"/><mask column="6" length="6" when="Card"/><mask column="5" length="4" when="PIN"/>';
  const { cards, folder } = await compared({
    cards: [text("Card SECRET", "PIN ZQZQ", "=a"), text("Card SECRET", "PIM QZQZ", "=b", "Card HIDDEN"), {}, masks],
  });
  expect(cards.counts).toEqual(counts(0, 1, 0, 1));
  const details = readFileSync(path.join(folder, ".assay", cards.details), "utf8");
  expect(details.split("\n").slice(1)).toEqual([
    "1,Card ***,changed,2,PIN ****,2,PIM ****",
    "1,Card ***,changed,3,'=a,3,'=b",
    "2,Card ***,extra,,,4,Card ******",
    "",
  ]);
  const { stdout, code } = await assay(["run", "scenario.xml"], { cwd: folder });
  expect(code).toBe(1);
  expect(stdout + JSON.stringify(cards)).not.toMatch(/SECRET|HIDDEN|ZQZQ|QZQZ/);
});

test("a baseline is the report as UTF-8 and LF, passes against its source, and is never empty", async () => {
  const checks = [
    reportCheck("a.txt", { baseline: "base/a.txt", carriagecontrol: "asa" }, MASK, { encoding: "cp850" }),
    reportCheck("empty.txt", { baseline: "base/empty.txt" }),
  ];
  const report = (amount) => iconv.encode(`1Café  \r\n \r\n0${amount}\r\n`, "cp850");
  const folder = folderWith({ "a.txt": report(5), "empty.txt": "", "scenario.xml": scenario(rtest("t", { checks })) });
  const statuses = async (...args) => (await runIn(folder, args)).checks.map(({ status }) => status);
  expect((await runIn(folder)).checks[0]).toMatchObject({
    message: expect.stringMatching(/does not exist.*--update-baselines/),
    warnings: [expect.stringMatching(/holds masked columns/)],
  });
  expect(await statuses("--update-baselines")).toEqual(["passed", "error"]);
  expect(readFileSync(path.join(folder, "base/a.txt"), "utf8")).toBe("1Café\n\n05\n");
  expect(await statuses()).toEqual(["passed", "error"]);
  writeFiles(folder, { "a.txt": report(6) });
  expect(await statuses()).toEqual(["failed", "error"]);
  expect(await statuses("--update-baselines")).toEqual(["passed", "error"]);
});

test.each([
  [{}, "", /needs either "baseline" or a <source>/],
  [{ baseline: "b" }, '<source type="logfile" dataset="b"/>', /needs either/],
  [{ baseline: "b", headerlines: "two" }, "", /"two" is not a valid headerlines/],
  [{ baseline: "b", pagelength: 2, headerlines: 2 }, "", /fill the whole page/],
  [{ baseline: "b", order: "any" }, "", /needs a <keybreak>/],
  [{ baseline: "b" }, '<excludeLine when=" "/>', /would choose every line/],
  [{ baseline: "b" }, '<exclude column="0" length="1"/>', /"0" is not a valid column/],
  [{ baseline: "b" }, '<keybreak text="a" valuelength="2"/>', /needs "valuecolumn"/],
])("%j with %s is refused", (attributes, children, message) => {
  expect(refusal(withCheck(reportCheck("a", attributes, children)))).toMatch(message);
});
