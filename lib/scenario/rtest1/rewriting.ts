import type { Located, Problems } from "../problems.ts";
import { childNamed, type Field, type Node } from "../structure.ts";

/** A value that rTest 1 implies, placed at what implies it. */
export const implied = (name: string, written: string, { offset }: Located): Field => ({
  name,
  written,
  offset,
  type: { kind: "text" },
});

export const unlessBlank = (field: Field | undefined): Field | undefined => (field?.written.trim() ? field : undefined);

export function takeAttribute(node: Node, name: string): Field | undefined {
  const field = node.attributes.get(name);
  node.attributes.delete(name);
  return field;
}

/** Removes the child, and gives its text unless that is blank. */
export function takeText(node: Node, name: string): Field | undefined {
  const field = childNamed(node, name)?.text;
  node.children = node.children.filter((child) => child.name !== name);
  return unlessBlank(field && { ...field, written: field.written.trim() });
}

/** The field keeps its own name and position, so that messages speak of what was written. */
export function setAttribute(node: Node, name: string, field: Field | undefined, problems: Problems): void {
  if (!field) return;
  const rival = node.attributes.get(name);
  if (rival) problems.error(rival, `"${name}" is already given by ${field.name}`, "Remove one of them.");
  node.attributes.set(name, field);
}
