import type { AgedDate, AgeProgram } from "../aging/model.ts";
import { whyUnmovable } from "../aging/move-date.ts";
import { ConditionFault } from "../checks/condition-fault.ts";
import { compileDateFormat } from "../checks/dates.ts";
import { COBOL_ATTRIBUTES, cobolOptionsOf } from "./cobol-options.ts";
import { any, type ElementRule, filled, list, required, text } from "./grammar-parts.ts";
import { s3AddressOf } from "./s3-address.ts";
import { childNamed, type Node } from "./structure.ts";
import { tableOptionsOf } from "./table-options.ts";
import type { Values } from "./values.ts";

const DEFAULT_FIRST_YEAR = 1950;
const SHIFT = { days: text, months: text, years: text };
const { edited: _edited, ...RECORD_ATTRIBUTES } = COBOL_ATTRIBUTES;

export const ageElement: ElementRule = {
  attributes: {
    dataset: required(filled),
    to: required(filled),
    ...SHIFT,
    seed: filled,
    format: text,
    encoding: { kind: "encoding" },
    delimiter: text,
    header: text,
    skip: text,
    footer: text,
    ...RECORD_ATTRIBUTES,
  },
  children: {
    date: any({
      attributes: { field: required(filled), format: required(filled), ...SHIFT, firstyear: text, keep: list },
    }),
    scramble: any({ attributes: { field: required(filled) } }),
  },
};

export function buildAge(node: Node, process: Node, values: Values): AgeProgram {
  const { problems } = values;
  const named = (name: string): Node[] => node.children.filter((child) => child.name === name);
  const { format = values.text(node, "format")?.toUpperCase() ?? "CSV", ...cobol } = cobolOptionsOf(node, values);
  if (format !== "CSV" && format !== "COBOL") problems.error(node, `${format} cannot be aged`, "Use CSV or COBOL.");
  const [dataset = "", to = "", seed] = ["dataset", "to", "seed"].map((name) => values.text(node, name));
  if ([dataset, to].some(s3AddressOf)) problems.error(node, "<age> works on a host's files, and not in S3");
  const scrambled = named("scramble").map((child) => values.text(child, "field") ?? "");
  if (node.children.length === 0 && !node.flawed) problems.error(node, "<age> needs a <date> or a <scramble>");
  if (scrambled.length > 0 && seed === undefined) {
    problems.error(node, '<scramble> needs a "seed" on its <age>', "Give any text, env:NAME or ssm:/path.");
  }
  const parameters = childNamed(process, "parameterCollection");
  if (parameters?.children.length) problems.error(parameters, "<age> takes no parameters", "Remove them.");
  return {
    kind: "age",
    dataset,
    to,
    format: format === "COBOL" ? format : "CSV",
    options: { encoding: values.text(node, "encoding"), ...tableOptionsOf(node, values), ...cobol },
    dates: named("date").map((date) => buildDate(date, node, values)),
    scrambled,
    seed,
  };
}

function buildDate(node: Node, age: Node, values: Values): AgedDate {
  const { problems } = values;
  const whole = (of: Node, name: string, valid = /^[+-]?\d{1,6}$/): number | undefined => {
    const written = values.text(of, name);
    if (written === undefined) return undefined;
    if (!valid.test(written)) {
      problems.error(of.attributes.get(name) ?? of, `"${written}" is not valid for ${name}`, "Give a whole number.");
    }
    return Number(written);
  };
  const shifted = Object.keys(SHIFT).some((name) => values.text(node, name)) ? node : age;
  const date: AgedDate = {
    field: values.text(node, "field") ?? "",
    format: values.text(node, "format") ?? "",
    days: whole(shifted, "days") ?? 0,
    months: whole(shifted, "months") ?? 0,
    years: whole(shifted, "years") ?? 0,
    firstYear: whole(node, "firstyear", /^[1-8]\d{3}$/) ?? DEFAULT_FIRST_YEAR,
    keep: values.list(node, "keep"),
  };
  if (!date.format) return date;
  try {
    compileDateFormat(date.format, "date");
    const fault = whyUnmovable(date);
    if (fault) problems.error(node, fault);
  } catch (error) {
    if (!(error instanceof ConditionFault)) throw error;
    problems.error(node.attributes.get("format") ?? node, error.message, error.suggestion);
  }
  return date;
}
