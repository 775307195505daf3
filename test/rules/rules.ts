import { readFileSync } from "node:fs";
import path from "node:path";
import { folderWith, runIn } from "../support/project.ts";
import { attributesOf, rtest, scenario } from "../support/xml.ts";

export const tag = (name, attributes = {}, ...children) =>
  `<${name}${attributesOf(attributes)}>${children.flat().join("")}</${name}>`;

const comparing = (name) => (field, comparator, expectedvalue, more) =>
  tag(name, { field, comparator, expectedvalue, ...more });

export const when = comparing("when");
export const must = comparing("test");
export const rule = (id, ...lines) => tag("rule", typeof id === "string" ? { id } : id, ...lines);
export const link = (field, to, as) => tag("link", { field, to, as });
export const unique = (fields, as) => tag("unique", { fields, as });
export const file = (dataset, more) => ({ type: "datafile", dataset, ...more });

export const rulesCheck = (source, rules, attributes = {}) =>
  tag("check", {}, tag("source", source), tag("ruleCollection", attributes, rules));

export const namedSources = (sources) =>
  tag(
    "sourceCollection",
    {},
    Object.entries(sources).map(([id, source]) => tag("source", { id, ...source })),
  );

export async function runRules(files, checks, sources = {}) {
  const folder = folderWith({ ...files, "scenario.xml": scenario(rtest("t", { checks }), {}, namedSources(sources)) });
  const run = await runIn(folder);
  const detailsOf = (check) => readFileSync(path.join(folder, ".assay", check.details), "utf8");
  return { ...run, folder, detailsOf };
}

/** By rule: how many it examined and the rows that violate it, or else its message. */
export const verdictsOf = (check) =>
  check.rules
    ? Object.fromEntries(
        check.rules.map(({ id, status, message, examined, samples }) => [
          id,
          status === "error" || status === "skipped" ? message : [examined, samples.map(({ row }) => row)],
        ]),
      )
    : check.message;
