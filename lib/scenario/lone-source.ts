import { InputError } from "../errors.ts";
import { sourceAttributes } from "./grammar-source.ts";
import type { Source } from "./model.ts";
import { Problems } from "./problems.ts";
import { buildSource } from "./sources.ts";
import type { Node } from "./structure.ts";
import { Values } from "./values.ts";
import { Variables } from "./variables.ts";

/** The source that these attributes would make in a scenario, by the same rules. Problems are thrown. */
export function loneSource(attributes: Record<string, string | undefined>): Source {
  const node: Node = { name: "source", offset: 0, attributes: new Map(), children: [], flawed: false };
  for (const [name, type] of Object.entries(sourceAttributes)) {
    const written = attributes[name];
    if (written !== undefined) node.attributes.set(name, { name, written, type, offset: 0 });
  }
  const problems = new Problems("", "");
  const values = new Values(new Variables(node, {}, problems), problems);
  values.checkAll(node);
  const source = buildSource(node, new Map(), values);
  if (source && !problems.hasErrors) return source;
  const errors = problems.diagnostics.filter(({ severity }) => severity === "error");
  throw new InputError(errors.map(({ message, suggestion = "" }) => `${message}. ${suggestion}`.trim()).join("\n"));
}
