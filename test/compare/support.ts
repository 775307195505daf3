import { readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { folderWith, runIn } from "../support/project.ts";
import { attributesOf, rtest, scenario } from "../support/xml.ts";

const sourceOf = (source) =>
  `<source${attributesOf(typeof source === "string" ? { type: "datafile", dataset: source } : { type: "datafile", ...source })}/>`;

/** A source is a file's name or its attributes. With a baseline, `expected` is undefined. */
export const compare = (observed, expected, attributes, ...children) =>
  `<check>${sourceOf(observed)}<compare${attributesOf(attributes)}>${expected ? sourceOf(expected) : ""}${children.join("")}</compare></check>`;

export const field = (name, attributes) => `<field${attributesOf({ name, ...attributes })}/>`;
export const filter = (name, comparator, expectedvalue) =>
  `<filter${attributesOf({ field: name, comparator, expectedvalue })}/>`;

export const jsonl = (...records) => records.map((record) => `${JSON.stringify(record)}\n`).join("");
export const scenarioOf = (checks) => ({ "scenario.xml": scenario(rtest("t", { checks })) });

export const same = (equal) => ({ status: "passed", counts: { equal, changed: 0, missing: 0, extra: 0 } });
export const differing = (equal, changed, missing = 0, extra = 0) => ({
  status: "failed",
  counts: { equal, changed, missing, extra },
});

/** Each case is [check, part of its result]. All run as one scenario. */
export async function expectCompared(files, cases) {
  const folder = folderWith({ ...files, ...scenarioOf(cases.map(([check]) => check)) });
  const run = await runIn(folder);
  expect(run.checks).toHaveLength(cases.length);
  for (const [at, [check, wanted]] of cases.entries()) {
    expect.soft(run.checks[at], `${check} ${run.checks[at].message}`).toMatchObject(wanted);
  }
  return {
    ...run,
    folder,
    detailsOf: (at) => readFileSync(path.join(folder, ".assay", run.checks[at].details), "utf8"),
  };
}
