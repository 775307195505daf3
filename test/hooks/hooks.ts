import { existsSync, readFileSync } from "node:fs";
import { attributesOf, escapeXml } from "../support/xml.ts";

/** Adds a line to the file: the name, and what a hook is told. */
export const noting = (file, name) =>
  `const e = process.env; require("fs").appendFileSync(${JSON.stringify(file)}, ["${name}", e.ASSAY_TEST_ID, e.ASSAY_PROCESS_ID, e.ASSAY_OUTCOME].filter(Boolean).join(" ") + "\\n");`;

export const notesIn = (file) => (existsSync(file) ? readFileSync(file, "utf8").trim().split("\n") : []);

export const hook = (when, source, attributes = {}) =>
  `<hook${attributesOf({ when, ...attributes })}><command program="node"><arg>-e</arg><arg>${escapeXml(source)}</arg></command></hook>`;

export const hooks = (...each) => `<hookCollection>${each.join("\n")}</hookCollection>`;

/** Each after-hook notes its moment. */
export const afterHooks = (file) =>
  ["after-all", "after-each", "after-process"].map((when) => hook(when, noting(file, when), { id: when }));
