import { expect } from "vitest";
import { parseScenario } from "../../lib/scenario/parse.ts";
import { logCheck, rtest, scenario } from "../support/xml.ts";

export const parse = (text, variables) => parseScenario(Buffer.from(text), { file: "s.xml", variables });

export function valid(text, variables) {
  const { scenario, diagnostics } = parse(text, variables);
  expect(diagnostics).toEqual([]);
  return scenario;
}

/** The errors' messages and suggestions, one a line. */
export function refusal(text, variables) {
  const { scenario, diagnostics } = parse(text, variables);
  expect(scenario).toBeUndefined();
  return diagnostics
    .filter(({ severity }) => severity === "error")
    .map(({ message, suggestion = "" }) => `${message} ${suggestion}`)
    .join("\n");
}

export const aTest = rtest("t", { checks: [logCheck("a.log", "x")] });
export const withHead = (head) => scenario(aTest, {}, head);
export const withCheck = (xml, head) => scenario(rtest("t", { checks: [xml] }), {}, head);
export const withProcess = (xml, head) => scenario(rtest("t", { processes: [xml] }), {}, head);
