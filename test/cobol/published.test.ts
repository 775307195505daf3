import { readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { compareDecimals, parseDecimal } from "../../lib/checks/decimal.ts";
import { assay, publicData } from "../support/project.ts";

const folder = path.join(publicData ?? "", "records");
const linesOf = (text) => text.trim().split(/\r?\n/);
const published = (name) => linesOf(readFileSync(path.join(folder, `${name}.expected.txt`), "utf8"));

async function shown(name, ...flags) {
  const source = [`${name}.dat`, "--copybook", `${name}.cpy`, "--encoding", "IBM037"];
  const { stdout, stderr, code } = await assay(["show", ...source, "--format", "jsonl", ...flags], { cwd: folder });
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  return linesOf(stdout).map((line) => JSON.parse(line));
}

/** The publishers spell numbers in their own ways, so equal numbers get the published spelling. */
const respelled = (values, answers) =>
  values.map((value, at) => {
    const [ours, theirs] = [value, answers[at]].map((text) => parseDecimal(text ?? ""));
    return ours && theirs && compareDecimals(ours, theirs) === 0 ? answers[at] : (value ?? "");
  });

function expectAnswers(records, answers) {
  expect(records.map((record, at) => respelled(Object.values(record), answers[at] ?? []))).toEqual(answers);
}

const cellsOf = (line) =>
  line
    .split("|")
    .slice(0, -1)
    .map((cell) => cell.trimEnd());

describe.skipIf(!publicData)("every value decodes to its published answer (needs ASSAY_PUBLIC_DATA)", () => {
  test("in every usage", async () => {
    const answers = published("types").map((line) => JSON.parse(line.replace(/(?<=":)-?\d[^,}]*/g, '"$&"')));
    const records = (await shown("types", "--floats", "ieee", "--edited", "number")).sort((a, b) => a.ID - b.ID);
    expect(Object.keys(records[0]).map((name) => name.replaceAll("-", "_"))).toEqual(Object.keys(answers[0]));
    expect(records).toHaveLength(100);
    expectAnswers(records, answers.map(Object.values));
  });

  test("in a table of varying size", async () => {
    const records = await shown("variable", "--recfm", "V");
    expect(records).toHaveLength(20);
    expectAnswers(
      records,
      published("variable").map((line) => line.split("|").slice(0, 23)),
    );
  });

  test("in each type of record", async () => {
    const layers = ["CLIENT-HEADER", "CLIENT-MAIN", "CLIENT-ADDRESS"];
    const types = layers.map((layer, type) => `${layer} when CLIENT-TYPE = ${type}`).join(", ");
    const answers = published("client").map(cellsOf);
    expect(answers).toHaveLength(221);
    for (const [type, layer] of layers.entries()) {
      const records = await shown("client", "--recordtypes", types, "--layer", layer);
      expectAnswers(
        records,
        answers.filter((cells) => cells[1] === String(type)),
      );
    }
  });
});
