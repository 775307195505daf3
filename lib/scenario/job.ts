import { whyNoCards, whyNoSymbol } from "../zos/jcl.ts";
import type { Allocation, JobProgram, StepExpectation, Upload } from "../zos/model.ts";
import { DATA_SET_HINT, dataSetNamed, isStepName, spelt } from "../zos/names.ts";
import { any, boolean, choice, type ElementRule, filled, required, verbatim } from "./grammar-parts.ts";
import { membersOf, type Node } from "./structure.ts";
import type { Values } from "./values.ts";

const MAX_CODE = 4095;
const MAX_LRECL = 32_756;

export const jobElement: ElementRule = {
  attributes: {
    connection: required(filled),
    jcl: filled,
    encoding: { kind: "encoding" },
    member: filled,
    maxcc: filled,
    abend: filled,
  },
  children: {
    jcl: { rule: { text: verbatim }, required: false, repeats: false },
    step: any({ attributes: { name: required(filled), maxcc: filled, cc: filled, flushed: boolean } }),
    upload: any({
      attributes: {
        file: required(filled),
        dataset: required(filled),
        records: choice("F", "V"),
        encoding: { kind: "encoding" },
        allocate: boolean,
        recfm: choice("F", "FB", "FBA", "V", "VB", "VBA"),
        lrecl: filled,
      },
    }),
  },
};

export function buildJob(node: Node, process: Node, values: Values): JobProgram {
  const children = (name: string): Node[] => node.children.filter((child) => child.name === name);
  checkSymbols(process, values);
  return {
    kind: "job",
    connection: values.text(node, "connection") ?? "",
    jcl: jclOf(node, children("jcl")[0], values),
    maxcc: wholeNumber(node, "maxcc", 0, MAX_CODE, values) ?? 0,
    abend: abendOf(node, values),
    steps: children("step").map((step) => stepOf(step, values)),
    uploads: children("upload").map((upload) => uploadOf(upload, values)),
  };
}

function invalid(node: Node, name: string, values: Values, suggestion: string): undefined {
  const message = `"${values.text(node, name)}" is not a valid ${name}`;
  return values.problems.error(node.attributes.get(name) ?? node, message, suggestion);
}

export function wholeNumber(node: Node, name: string, min: number, max: number, values: Values): number | undefined {
  const written = values.text(node, name);
  if (written === undefined) return undefined;
  if (/^-?\d+$/.test(written) && Number(written) >= min && Number(written) <= max) return Number(written);
  return invalid(node, name, values, `Give a whole number from ${min} to ${max}.`);
}

function dataSetOf(node: Node, name: string, values: Values): string {
  const written = values.text(node, name);
  const dataSet = dataSetNamed(written ?? "");
  if (dataSet && dataSet.generation === undefined) return spelt(dataSet);
  if (written) invalid(node, name, values, dataSet ? "Give the generation's own name." : DATA_SET_HINT);
  return "";
}

function jclOf(node: Node, inline: Node | undefined, values: Values): JobProgram["jcl"] {
  const [file, encoding] = [values.text(node, "jcl"), values.text(node, "encoding")];
  if (
    [node.attributes.has("jcl"), node.attributes.has("member"), inline].filter(Boolean).length !== 1 &&
    !node.flawed
  ) {
    values.problems.error(node, '<job> needs exactly one of jcl="...", member="..." and <jcl>');
  }
  if (file !== undefined) return { file, encoding };
  if (encoding) values.problems.error(node, '"encoding" is that of a JCL file, and there is none', "Remove it.");
  if (!inline) return { member: dataSetOf(node, "member", values) };
  const text = withoutIndent(values.of(inline.text) ?? "");
  const fault = whyNoCards(text);
  if (fault) values.problems.error(inline, `The JCL cannot be submitted: ${fault}`);
  return { text };
}

/** JCL starts in column 1, wherever the scenario's layout puts its first line. */
export function withoutIndent(written: string): string {
  const text = written.replace(/^\s*\n/, "").trimEnd();
  const indent = /^[ \t]*/.exec(text)?.[0] ?? "";
  return text
    .split("\n")
    .map((line) => (line.startsWith(indent) ? line.slice(indent.length) : line))
    .join("\n");
}

function abendOf(node: Node, values: Values): string | undefined {
  const abend = values.text(node, "abend")?.toUpperCase();
  if (abend === undefined || /^S[0-9A-F]{3}$/.test(abend)) return abend;
  if (/^U\d{1,4}$/.test(abend) && Number(abend.slice(1)) <= MAX_CODE) return `U${abend.slice(1).padStart(4, "0")}`;
  return invalid(node, "abend", values, "Give a system abend such as S0C7, or a user abend such as U0100.");
}

function stepOf(node: Node, values: Values): StepExpectation {
  const name = values.text(node, "name")?.toUpperCase() ?? "";
  if (name && !isStepName(name)) invalid(node, "name", values, "Give STEP, or STEP.PROCSTEP.");
  if (["maxcc", "cc", "flushed"].filter((each) => node.attributes.has(each)).length !== 1 && !node.flawed) {
    values.problems.error(node, '<step> needs exactly one of "maxcc", "cc" and "flushed"');
  }
  const [maxcc, cc] = ["maxcc", "cc"].map((each) => wholeNumber(node, each, 0, MAX_CODE, values));
  return { name, maxcc, cc, flushed: values.boolean(node, "flushed") };
}

function uploadOf(node: Node, values: Values): Upload {
  const records = values.text(node, "records") as Upload["records"];
  const encoding = values.text(node, "encoding");
  if (records && encoding) {
    values.problems.error(node, '"encoding" is that of a text file, and records go as they are', "Remove it.");
  }
  const [file, dataset] = [values.text(node, "file") ?? "", dataSetOf(node, "dataset", values)];
  return { file, dataset, records, encoding, allocate: allocationOf(node, values) };
}

function allocationOf(node: Node, values: Values): Allocation | undefined {
  if (!values.boolean(node, "allocate")) {
    if (!node.attributes.has("recfm") && !node.attributes.has("lrecl")) return undefined;
    return values.problems.error(node, '"recfm" and "lrecl" are for a new data set', 'Add allocate="true".');
  }
  const recfm = values.text(node, "recfm") ?? "FB";
  return { recfm, lrecl: wholeNumber(node, "lrecl", recfm.startsWith("V") ? 5 : 1, MAX_LRECL, values) ?? 80 };
}

function checkSymbols(process: Node, values: Values): void {
  const seen = new Set<string>();
  for (const node of membersOf(process, "parameterCollection")) {
    const name = values.text(node, "name")?.toUpperCase();
    if (name === undefined) continue;
    const fault = seen.has(name) ? "it is repeated" : whyNoSymbol(name, values.text(node, "value") ?? "");
    if (fault) values.problems.error(node, `The parameter "${name}" cannot be a JCL symbol: ${fault}`);
    seen.add(name);
  }
}
