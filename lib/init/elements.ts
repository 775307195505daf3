import path from "node:path";
import type { Attributes, Drafting, Element, Input } from "./draft.ts";

export function pathFrom(folder: string, file: string): string {
  return path.relative(folder, file).replaceAll(path.sep, "/") || ".";
}

export function stemOf({ file }: Input): string {
  return path.parse(file).name;
}

export function check(label: string, source: Attributes, judge: Element, comment?: string): Element {
  return { name: "check", attributes: { label }, children: [{ name: "source", attributes: source }, judge], comment };
}

/** A check that the source keeps the value that it has. */
export async function sameValue(
  input: Input,
  drafting: Drafting,
  label: string,
  source: Attributes,
  comment?: string,
): Promise<Element> {
  const value = await drafting.value({ ...source, dataset: input.given });
  const attributes = value === null ? { comparator: "null" } : { comparator: "eq", expectedvalue: value };
  const written = { type: source.type, dataset: pathFrom(drafting.folder, input.file), ...source };
  return check(label, written, { name: "condition", attributes }, comment);
}
