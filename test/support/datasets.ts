import path from "node:path";
import { expect, onTestFinished } from "vitest";
import { DatasetObserver } from "../../lib/checks/dataset-observer.ts";
import { dist, folderWith, runIn, writeFiles } from "./project.ts";
import { check, rtest, scenario } from "./xml.ts";

const datafile = (request) => (dataset, requestparams, more) => ({
  type: "datafile",
  dataset,
  request,
  requestparams,
  ...more,
});
export const count = datafile("featuresCount()");
export const value = datafile("attributeValue()");
export const byGeometry = datafile("featuresCountByFtAndGeometry()");
export const query = (dataset, dbrequest, more) => ({ type: "database", dataset, dbrequest, ...more });

export const errorWith = (text) => ({ status: "error", message: expect.stringContaining(text) });

/**
 * Runs [source, expected] cases as one scenario over these files. What is expected is the observed
 * value, or part of the check's result. Gives the folder.
 */
export async function expectObserved(files, cases) {
  const folder = folderWith(files);
  const checks = cases.map(([source]) => check(source, "noeq", "nothing like it"));
  writeFiles(folder, { "scenario.xml": scenario(rtest("datasets", { checks })) });
  const results = (await runIn(folder)).checks;
  expect(results).toHaveLength(cases.length);
  for (const [index, [source, expected]] of cases.entries()) {
    const wanted = expected !== null && typeof expected === "object" ? expected : { observed: expected };
    expect.soft(results[index], `${JSON.stringify(source)} ${results[index].message}`).toMatchObject(wanted);
  }
  return folder;
}

/** The built worker, for what a scenario cannot show, and for sweeps too long to write as one. */
export function startObserver() {
  const observer = new DatasetObserver(path.join(dist, "reader", "worker.mjs"));
  onTestFinished(() => observer.close());
  return observer;
}

/** A source as the parser gives it. */
export const modelSource = (request, more) => ({ type: "datafile", dataset: "as/written", request, ...more });
