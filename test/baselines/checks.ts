import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { attributesOf } from "../support/xml.ts";

export const UPDATE = ["--update-baselines"];

export const againstBaseline = (dataset, baseline, source = {}) =>
  `<check><source${attributesOf({ type: "datafile", dataset, ...source })}/><compare${attributesOf({ key: "id", baseline })}/></check>`;

export const reportAgainst = (dataset, baseline) =>
  `<check><source${attributesOf({ type: "logfile", dataset })}/><compareReport${attributesOf({ baseline })}/></check>`;

/** Undefined where there is no such file. */
export const textIn = (folder, name) =>
  existsSync(path.join(folder, name)) ? readFileSync(path.join(folder, name), "utf8") : undefined;

export const outcomes = (checks) => checks.map(({ status, updated }) => (updated ? `${status}, updated` : status));
