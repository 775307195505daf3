import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { MAX_SCENARIO_BYTES } from "../../lib/scenario/parse.ts";
import { logCheck, rtest, scenario } from "../support/xml.ts";
import { aTest, parse, refusal, valid, withCheck, withHead, withProcess } from "./parsing.ts";

const doctype = (declarations) => `<?xml version="1.0"?>\n<!DOCTYPE scenario [\n${declarations}\n]>\n`;
const project = (text) => withHead(`<project>${text}</project>`);

test("text joins references and CDATA, and leaves out comments and instructions", () => {
  const text = "007 &#233;&#x1F30D;&amp;lt;<!-- <a> it's & --><![CDATA[<b>&amp;<!--]]><?editor don't?>!";
  expect(valid(project(text)).project).toBe("007 é🌍&lt;<b>&amp;<!--!");
});

test("line ends and tabs in an attribute become spaces, unless written as references", () => {
  const { tests } = valid(scenario(aTest.replace('id="t"', `id = 't' label='a\r\n\tb&#10;"c" > d/'`)));
  expect(tests[0].label).toBe('a  b\n"c" > d/');
});

test("entities nest in any order, in text and attributes, and may hold markup", () => {
  const declarations = `<!-- ]> --><!ENTITY out.dir "&base;\\résultat"><!ENTITY base 'C:\\a>b%20'>
    <!ELEMENT scenario ANY><!ATTLIST rtest label CDATA #IMPLIED>
    <!ENTITY log '<check><source type="logfile" dataset="&out.dir;"/><condition comparator="eq" expectedvalue="&#38;#60;"/></check>'>`;
  const parsed = valid(doctype(declarations) + withCheck("&log;\n&log;", "<project>[&out.dir;]</project>"));
  expect(parsed.project).toBe("[C:\\a>b%20\\résultat]");
  const read = parsed.tests[0].checks.map(({ source, condition }) => [source.dataset, condition.expected]);
  expect(read).toEqual(Array(2).fill(["C:\\a>b%20\\résultat", "<"]));
  expect(parsed.tests[0].checks[1].condition.place).toMatchObject({ column: 1, sourceLine: "&log;" });
});

const chain = (levels, copies, seed) =>
  Array.from(
    { length: levels },
    (_, n) => `<!ENTITY e${n} "${n === levels - 1 ? seed : `&e${n + 1};`.repeat(copies)}">`,
  ).join("");

test.each([
  ["an external entity", '<!ENTITY e0 SYSTEM "other.txt">', /external entity "e0"/],
  ["a parameter entity", '<!ENTITY % p "x"> %p;', /Parameter entities/],
  ["an attribute default", '<!ENTITY e0 ""><!ATTLIST rtest enabled CDATA "false">', /ATTLIST/],
  ["recursion", '<!ENTITY e0 "&b;"><!ENTITY b "&e0;">', /refers to itself: e0 > b > e0/],
  ["a bomb", chain(10, 10, "lol"), /beyond the limit/],
  ["a bomb of nothing", chain(12, 10, ""), /beyond the limit/],
  ["a bomb of elements", chain(12, 10, "<a/>"), /beyond the limit/],
  ["a wide bomb", chain(2, 1000, "x".repeat(50_000)), /beyond the limit/],
  ["a long chain", chain(30, 1, "x"), /nested deeper/],
  ["half an element", '<!ENTITY e0 "<a>">', /entity's XML cannot be read/],
  ["an entity that closes its surroundings", '<!ENTITY e0 "</entity><entity>">', /entity's XML cannot be read/],
  ["a misspelt entity", '<!ENTITY e1 "x">', /"e0" is not declared Did you mean "e1"/],
  ["a broken declaration", '<!ENTITY e0 "x>', /DOCTYPE is not well-formed/],
])("a DTD with %s is refused", (_, declarations, message) => {
  expect(refusal(doctype(declarations) + project("&e0;"))).toMatch(message);
});

test.each([
  ["nothing", " \n", /empty/],
  ["an external DTD", `<!DOCTYPE scenario SYSTEM "a.dtd">${project("")}`, /external DTD/],
  ["a bare ampersand", project("a & b"), /Write &amp;/],
  ["< in an attribute", scenario(aTest, { host: "?" }).replace("?", "a<b"), /Write &lt;/],
  ["a repeated attribute", '<scenario host="a" host="b"/>', /repeated/],
  ["a forbidden reference", project("&#0;"), /not a character/],
  ["a control character", project("\u001b"), /U\+001B/],
  ["an open comment", `${project("")}<!-- `, /not closed/],
  ["a cut", "<scenario><rtestCollection><rtest>", /ends before <rtest> is closed/],
  ["crossed tags", "<scenario><a></b></scenario>", /closing tag 'a'/],
  ["a second root", `${project("")}<scenario/>`, /root/],
  ["CDATA after the root", `${project("")}<![CDATA[x]]>`, /root/],
  ["a declaration in the body", project("<!check/>"), /Only a comment/],
  ["endless depth", `${"<a>".repeat(50_000)}${"</a>".repeat(50_000)}`, /deeper than the limit of 64/],
  ["too many bytes", " ".repeat(MAX_SCENARIO_BYTES + 1), /larger than the limit/],
  ["an unknown encoding", `<?xml version="1.0" encoding="nope"?>${project("")}`, /"nope" is not known/],
  ["a contradicted encoding", `<?xml version="1.0" encoding="ISO-8859-1"?>${project("é")}`, /saved as UTF-8/],
  ["a foreign namespace", project("").replace("veremes", "example"), /^The namespace .* is not a scenario's.*$/],
  ["an undeclared prefix", withHead("<x:project/>"), /prefix "x" is not declared/],
  ["names of JavaScript's", withHead('<constructor/><project __proto__="x"/>'), /<constructor>.*\n.*"__proto__"/],
])("XML with %s is refused", (_, text, message) => {
  expect(refusal(text)).toMatch(message);
});

test("either namespace or none is accepted, with prefixes and a schema location", () => {
  const text = `<r:scenario xmlns:r="http://www.veremes.com/rtest" xmlns:a="urn:assay:scenario:1" a:host="h"
    xmlns:s="http://www.w3.org/2001/XMLSchema-instance" s:schemaLocation="x y">
    <a:rtestCollection>${aTest}</a:rtestCollection></r:scenario>`;
  expect(valid(text)).toMatchObject({ host: "h", tests: [{ id: "t" }] });
});

test.each([
  ["utf-8", true, "UTF-8"],
  ["utf-8", true, "UTF-16"],
  ["utf-8", false, "UTF-16"],
  ["utf-16le", true, "UTF-8"],
  ["utf-16le", false, "UTF-16"],
  ["utf-16be", false, "UTF-16"],
  ["windows-1252", false, "UTF-8"],
  ["windows-1252", false, "ISO-8859-1"],
  ["iso-8859-15", false, "ISO-8859-15"],
])("a scenario saved as %s (mark: %s) that declares %s reads the same", (encoding, addBOM, declared) => {
  const text = `<?xml version="1.0" encoding="${declared}"?>\n${project("Côte à 5 €")}`;
  const saved = iconv.encode(text.replaceAll("\n", "\r\n"), encoding, { addBOM });
  expect(valid(saved)).toEqual(valid(`\n${project("Côte à 5 €")}`));
});

test("a scenario on one long line keeps only a part of it with each test", () => {
  const tests = Array.from({ length: 2000 }, (_, n) => rtest(`t${n}`, { checks: [logCheck("a.log", "x")] }));
  const text = scenario(tests).replaceAll("\n", "");
  const parsed = valid(text);
  const { column, sourceColumn, sourceLine } = parsed.tests[1999].place;
  expect(sourceLine.slice(column - sourceColumn)).toMatch(/^<rtest id="t1999"/);
  expect(JSON.stringify(parsed).length).toBeLessThan(20 * text.length);
});

test("damage anywhere gives a scenario or a placed error, never an exception", () => {
  const text =
    doctype('<!ENTITY e "<arg>x</arg>">') + withProcess('<process><command program="a">&e;</command></process>');
  const pieces = fc.constantFrom(
    "",
    "<",
    ">",
    "&",
    '"',
    "'",
    "/",
    "<!--",
    "]]>",
    "<?",
    "<a>",
    "${",
    "\n",
    "=",
    " ",
    "\u00a0",
  );
  const damage = fc.property(fc.nat(text.length), fc.nat(6), pieces, (at, cut, piece) => {
    const { scenario, diagnostics } = parse(text.slice(0, at) + piece + text.slice(at + cut));
    expect(scenario === undefined).toBe(diagnostics.some(({ severity }) => severity === "error"));
    for (const { column, sourceLine, message } of diagnostics) {
      expect(column).toBeGreaterThan(0);
      expect(column).toBeLessThanOrEqual(sourceLine.length + 1);
      expect(message).not.toMatch(/^The scenario cannot be read/);
    }
  });
  fc.assert(damage, { seed: 2, numRuns: 3000 });
});
