import { expect, test } from "vitest";
import { parseConfig } from "../../lib/config/schema.ts";
import { parse } from "../scenario/parsing.ts";
import { rtest, scenario } from "../support/xml.ts";
import { file, link, must, rule, rulesCheck, tag, unique, when } from "./rules.ts";

const sum = tag("aggregate", { function: "sum", field: "a" });

test.each([
  [[], "<ruleCollection> needs a <rule>"],
  [rule("r"), "The rule requires nothing"],
  [rule("r", when("a", "null")), "The rule requires nothing"],
  [rule({}, unique("a")), 'needs the attribute "id" or "ref"'],
  [[rule("r", unique("a")), rule("r", unique("b"))], 'Duplicate id "r"'],
  [rule({ ref: "r" }, unique("a")), "A <rule> with ref"],
  [rule({ id: "r", stopafter: "-1" }, unique("a")), "not a valid stopafter"],
  [rule("r", unique(" , ")), "fields is empty"],
  [rule("r", tag("anyOf")), "<anyOf> is empty"],
  [rule("r", tag("anyOf", {}, when("a", "null"), must("a", "null")), unique("a")), "mixes <when>"],
  [rule("r", must("a", "gt")), '<test> needs the attribute "expectedvalue" or "expectedfield"'],
  [rule("r", must(undefined, "gt", "1")), '<test> needs the attribute "field"'],
  [rule("r", must("a", "gt", "x")), '"x" is not a number'],
  [rule("r", must("a", "gt", "1", { expectedfield: "b" })), "expects several things"],
  [rule("r", must("a", "null", undefined, { expectedfield: "b" })), "null takes no expected value"],
  [rule("r", must("a", "gt", undefined, { expectedfield: "b", tolerance: "-1" })), "is not a distance"],
  [rule("r", tag("exists")), "<exists> needs a <link>"],
  [rule("r", tag("exists", { source: "x" }, link("a"))), 'No source has the id "x"'],
  [
    rule("r", tag("test", { field: "a", comparator: "eq" }, tag("aggregate", { function: "sum" }))),
    'sum needs the attribute "field"',
  ],
  [rule("r", tag("test", { field: "a", comparator: "match" }, sum)), "match means nothing"],
  [rule("r", tag("test", { field: "a", comparator: "eq", as: "date" }, sum)), 'as="date" means nothing'],
])("%s is refused", (rules, message) => {
  const { diagnostics } = parse(scenario(rtest("t", { checks: [rulesCheck(file("a.csv"), rules)] })));
  expect(diagnostics).toMatchObject([{ severity: "error", message: expect.stringContaining(message) }]);
});

const positive = { field: "a", comparator: "gt", expectedvalue: 0 };

test.each([
  [{}, "rules.r: The rule requires nothing"],
  [
    { test: [positive, { ...positive, comparator: "gte" }] },
    'rules.r.test.1.comparator: "gte" is not a valid comparator. Did you mean "gtoe"?',
  ],
  [{ tset: positive }, "rules.r.tset: <rule> has no element <tset>"],
  [{ test: { ...positive, expectedvalue: 0.1 } }, "rules.r.test.expectedvalue: must be in quotes"],
  [{ test: { ...positive, expectedvalue: "${x}" } }, "rules.r.test.expectedvalue: a shared rule has no variables"],
  [{ test: positive, when: null }, "rules.r.when: must be text, an object or a list of objects"],
  [{ test: positive, ref: "x" }, "rules.r.ref: a shared rule has no ref"],
  [{ test: positive, appliesTo: {} }, "rules.r.appliesTo: needs dataset"],
])("the shared rule %j is refused with its place in the configuration", (r, message) => {
  expect(() => parseConfig({ rules: { r } }, "c.json")).toThrow(`c.json: ${message}`);
  expect(() => parseConfig({ projects: { P: { rules: { r } } } }, "c.json")).toThrow(`c.json: projects.P.${message}`);
});
