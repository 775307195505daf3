import { expect, test } from "vitest";
import { check, command, rtest, scenario, workspace } from "../support/xml.ts";
import { aTest, parse, refusal, valid, withCheck, withHead, withProcess } from "./parsing.ts";

const log = { type: "logfile", dataset: "a.log" };
const size = { type: "file", dataset: "a", request: "fileSize()" };
const count = { type: "datafile", dataset: "a.shp", request: "featuresCount()" };
const sql = { type: "database", dataset: "a.db", dbrequest: "select 1" };
const source = (attributes, head) => withCheck(check(attributes, "eq", "1"), head);
const condition = (...args) => withCheck(check(count, ...args));

test("every part of a process reaches the model", () => {
  const options = {
    ...{ id: "p", label: "Load", host: "fme", timeout: 60, waitbefore: 1, waitafter: 2_073_600 },
    ...{ deletebefore: "./a.db, r\\*.log,", deleteafter: "", copylogto: "r/a.log", expectedstatus: " failure " },
    parameters: { xy: " 1 2", empty: "" },
  };
  const processes = [workspace("\n ./a.fmw\n", options), command("node", [" two  words\n", ""])];
  expect(valid(scenario(rtest("é.1", { processes, tags: "a, b", enabled: false }))).tests[0]).toMatchObject({
    ...{ id: "é.1", tags: ["a", "b"], enabled: false },
    processes: [
      {
        ...{
          id: "p",
          label: "Load",
          host: "fme",
          timeoutSeconds: 60,
          waitBeforeSeconds: 1,
          waitAfterSeconds: 2_073_600,
        },
        ...{ deleteBefore: ["./a.db", "r\\*.log"], deleteAfter: [], copyLogTo: "r/a.log", expectedStatus: "failure" },
        program: { kind: "workspace", workspace: "./a.fmw" },
        parameters: [
          { name: "xy", value: " 1 2" },
          { name: "empty", value: "" },
        ],
      },
      { program: { program: "node", args: [" two  words\n", ""] }, timeoutSeconds: 21_600, expectedStatus: "success" },
    ],
  });
});

test("a reference adds to its named source and overrides it, wherever the collection stands", () => {
  const named =
    '<sourceCollection><source id="s" type="datafile" format="esrishape" dataset="a.zip" layer="x" fresh="true"/></sourceCollection>';
  const text = source({ ref: "s", layer: "y", request: "FEATURESCOUNT", requestparams: "", timeout: 840 });
  expect(valid(text.replace("</scenario>", `${named}$&`)).tests[0].checks[0].source).toEqual({
    ...{ type: "datafile", format: "ESRISHAPE", dataset: "a.zip", layer: "y", request: "featuresCount" },
    ...{ fresh: true, timeoutSeconds: 840, place: expect.anything() },
  });
});

test.each([
  [source({ ...size, format: "SPATIALITE" }), /"format" means nothing/],
  [source({ ...log, requestparams: "" }), /"requestparams" means nothing/],
  [source({ ...sql, dbrequest: "select 1 -- one where 0" }), /after -- is a comment/],
  [condition("not in list", "('a','b')"), /Quotes in a list/],
])("what is harmless or doubtful only warns (%#)", (text, message) => {
  expect(parse(text)).toMatchObject({
    scenario: expect.anything(),
    diagnostics: [{ severity: "warning", message: expect.stringMatching(message) }],
  });
});

test.each([
  ["another root", "<project/>", /not <scenario>/],
  ["no test", "<scenario><rtestCollection/></scenario>", /needs a <rtest>/],
  ["an empty test", scenario('<rtest id="a"><checkCollection/></rtest>'), /test is empty/],
  ["a repeated id", scenario([aTest, aTest]), /Duplicate id "t".* line 3/],
  ["a bad id", scenario(aTest.replace('"t"', '"../1 a"')), /not a valid id/],
  ["a misplaced check", scenario(`<rtest id="a">${check(log, "eq", "")}</rtest>`), /belongs in <checkCollection>/],
  ["a misspelt element", withHead("<Project/>"), /Did you mean "project"/],
  ["an element that is not supported", withHead("<fixtureCollection/>"), /no element <fixtureCollection>/],
  ["an element in text", withHead("<description>a <b>b</b></description>"), /no element <b>/],
  ["stray text", withHead("oops"), /<scenario> takes no text/],
  ["two conditions", source(log).replace(/<condition.*?>/, "$&$&"), /only one <condition>/],
  ["no condition", source(log).replace(/<condition.*?>/, ""), /needs exactly one of <condition>/],
  ["no program", withProcess("<process/>"), /exactly one of <workspace> or <command>/],
  ["two programs", withProcess(workspace("a").replace("<workspace>", '<command program="a"/>$&')), /exactly one/],
  ["an empty workspace", withProcess(workspace(" ")), /<workspace> is empty/],
  ["an element as an attribute", withProcess(workspace("a", { workspace: "b" })), /Write it as an element/],
  ["a bad status", withProcess(workspace("a", { expectedstatus: "failed" })), /Did you mean "failure"/],
  ["too long a wait", withProcess(workspace("a", { waitafter: 2_073_601 })), /from 0 to 2073600/],
  ["a wait with a unit", withProcess(workspace("a", { waitbefore: "5s" })), /whole seconds/],
  ["no time to run", withProcess(workspace("a", { timeout: 0 })), /from 1 to 169200/],
  ["too long a read", source({ ...count, timeout: 841 }), /from 1 to 840/],
  ["a bad boolean", source({ ...count, fresh: "yes" }), /true, false/],
  ["no type", source({ dataset: "a" }), /needs the attribute "type"/],
  ["an empty dataset", source({ ...log, dataset: "" }), /needs a value for "dataset"/],
  ["a misspelt attribute", source({ type: "logfile", datset: "a" }), /Did you mean "dataset"/],
  ["a query on a datafile", source({ ...count, dbrequest: "select 1" }), /"dbrequest" means nothing for a datafile/],
  ["an unknown format", source({ ...count, format: "SPATIALITY" }), /Did you mean "SPATIALITE"/],
  ["a format without SQL", source({ ...sql, format: "SHAPEFILE" }), /not supported for a database/],
  ["an unknown encoding", source({ ...log, encoding: "base64" }), /not a valid encoding/],
  ["an unknown request", source({ ...count, request: "featureCount()" }), /Did you mean "featuresCount\(\)"/],
  ["arguments in a request", source({ ...count, request: "featuresCount(a)" }), /requestparams="a"/],
  ["another type's request", source({ ...count, request: "fileSize()" }), /Use type="file"/],
  ["idle parameters", source({ ...size, requestparams: "kb" }), /takes no requestparams/],
  ["missing parameters", source({ ...count, request: "attributeValue()" }), /needs requestparams/],
  ["a connection beside a dataset", source({ ...sql, connection: "c" }), /"dataset" means nothing/],
  ["a server without a connection", source({ ...sql, format: "POSTGIS" }), /needs a value for "connection"/],
  ["a file format with a connection", source({ ...sql, format: "SQLITE3", connection: "c" }), /has no connection/],
  ["the age of a query", source({ ...sql, dataset: "", connection: "c", fresh: "true" }), /"fresh" means nothing/],
  ["an unknown reference", source({ ref: "s" }), /No source has the id "s"/],
  ["an unknown comparator", condition(">=", "1"), /Did you mean "gtoe"/],
  ["no expected value", condition("eq"), /needs the attribute "expectedvalue"/],
  ["gt on text", condition("gt", "1,5"), /not a number/],
  ["gt on a date", condition("gt", "2024-01-01"), /as="date"/],
  ["a reversed range", condition("in range", "[10,9]"), /Did you mean \[9,10\]/],
  ["a range of three", condition("in range", "[1,5,2]"), /not a range/],
  ["a bare list", condition("in list", "a,b"), /not a list/],
  ["a bad expression", condition("match", "("), /unterminated group/],
  ["an empty expression", condition("match", ""), /matches everything/],
  ["a bad date format", condition("date", "%Y-%m"), /not a date format/],
  ["a negative tolerance", condition("eq", "1", { tolerance: "-1" }), /not a distance/],
  ["an idle tolerance", condition("match", "1", { tolerance: "1" }), /means nothing/],
  ["a value for null", condition("null", "x"), /no expected value/],
  ["null on a log", withCheck(check(log, "notnull")), /means nothing for a logfile/],
])("a scenario with %s gets one error", (_, text, message) => {
  expect(refusal(text).split("\n")).toEqual([expect.stringMatching(message)]);
});

test("a flood of errors is cut short, and says so", () => {
  const errors = refusal(withHead("<x/>".repeat(5000))).split("\n");
  expect(errors).toHaveLength(1001);
  expect(errors.at(-1)).toMatch(/Stopped after 1000/);
});
