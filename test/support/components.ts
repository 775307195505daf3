import { attributesOf, processOf } from "./xml.ts";

export const element = (name, attributes = {}, children = []) =>
  `<${name}${attributesOf(attributes)}>${children.join("\n")}</${name}>`;

export const set = (field, value) => element("set", { field, value });
export const from = (field, process, more) => element("set", { field, from: process, ...more });
export const assert = (field, comparator, expectedvalue, more) =>
  element("assert", { field, comparator, expectedvalue, ...more });

export const call = ({ id, expectedstatus, ...attributes }, children = []) =>
  processOf(element("component", attributes, children), { id, expectedstatus });

export const withStubs = (test, stubs) => test.replace(">", () => `>${element("stubCollection", {}, stubs)}`);

/** A program in free format. */
export const program = (name, { storage = "", linkage = "", using, body = "" }) => `IDENTIFICATION DIVISION.
PROGRAM-ID. ${name}.
DATA DIVISION.
WORKING-STORAGE SECTION.
${storage}
LINKAGE SECTION.
${linkage}
PROCEDURE DIVISION${using ? ` USING ${using}` : ""}.
${body}
GOBACK.
`;

export const valuesOf = ({ call }, side) => Object.fromEntries(call.fields.map((field) => [field.name, field[side]]));
