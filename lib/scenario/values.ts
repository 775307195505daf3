import { isKnownEncoding } from "../text/decode.ts";
import { suggestName } from "./nearest.ts";
import { Problems } from "./problems.ts";
import type { Field, Node } from "./structure.ts";
import type { Variables } from "./variables.ts";

export const MAX_ID_LENGTH = 200;

/** In the syntax that JavaScript and XSD share. */
export const ID_PATTERN = String.raw`[\p{L}_][\p{L}\p{M}\p{N}._\-]*`;
const ID = new RegExp(`^${ID_PATTERN}$`, "u");

/** Reads fields by their types in the grammar, with variables filled in. An absent or faulty one is undefined. */
export class Values {
  readonly problems: Problems;
  readonly variables: Variables;
  readonly #read = new Map<Field, string | undefined>();

  constructor(variables: Variables, problems: Problems) {
    this.variables = variables;
    this.problems = problems;
  }

  /** For a trial, whose problems go to a list of their own. */
  aside(): Values {
    return new Values(this.variables, new Problems("", ""));
  }

  /** Reports every faulty value, also in elements that the model has no use for. */
  checkAll(node: Node): void {
    for (const field of [...node.attributes.values(), node.text]) this.of(field);
    for (const child of node.children) this.checkAll(child);
  }

  of(field: Field | undefined): string | undefined {
    if (!field || this.#read.has(field)) return field && this.#read.get(field);
    const before = this.variables.varyingUses;
    const value = this.#interpret(field);
    // A named source may be read again for another test.
    if (this.variables.varyingUses === before) this.#read.set(field, value);
    return value;
  }

  /** Undefined where it is empty, too. */
  text(node: Node, attribute: string): string | undefined {
    return this.of(node.attributes.get(attribute)) || undefined;
  }

  seconds(node: Node, attribute: string): number | undefined {
    const value = this.text(node, attribute);
    return value === undefined ? undefined : Number(value);
  }

  boolean(node: Node, attribute: string): boolean | undefined {
    const value = this.text(node, attribute);
    return value === undefined ? undefined : value === "true" || value === "1";
  }

  /** It is split before variables are filled in, so that a comma in a folder's name adds no file to delete. */
  list(node: Node, attribute: string): string[] {
    const field = node.attributes.get(attribute);
    const items = field?.written.split(",").map((item) => this.variables.expand(item.trim(), field));
    return items?.filter(Boolean) ?? [];
  }

  #interpret(field: Field): string | undefined {
    const { type, written } = field;
    if (type.kind === "declaration" || type.kind === "list") return written;
    if (type.kind === "verbatim") return this.variables.expand(written, field);
    if (type.kind === "sql") return this.variables.expandSql(written.trim(), field);
    if (type.kind === "cl") return this.variables.expandCl(written.trim(), field);
    const isLiteral = type.kind === "id" || (type.kind === "choice" && type.literal);
    const value = isLiteral ? written.trim() : this.variables.expand(written.trim(), field);
    const fault = faultOf(value, field);
    return fault ? this.problems.error(field, ...fault) : value;
  }
}

function faultOf(value: string, { name, type }: Field): [message: string, suggestion?: string] | undefined {
  const invalid = `"${value}" is not a valid ${name}`;
  switch (type.kind) {
    case "filled":
      return value.trim() ? undefined : [`${name} is empty`];
    case "id":
      if (value.length > MAX_ID_LENGTH) return [`The ${name} is longer than ${MAX_ID_LENGTH} characters`];
      return ID.test(value) ? undefined : [invalid, "Start with a letter, then use letters, digits and . _ -"];
    case "boolean":
      return /^(true|false|1|0)$/.test(value) ? undefined : [invalid, suggestName(value, ["true", "false"])];
    case "choice":
      return type.choices.includes(value) ? undefined : [invalid, suggestName(value, type.choices)];
    case "encoding":
      return !value || isKnownEncoding(value)
        ? undefined
        : [invalid, "Try UTF-8, UTF-16, windows-1252 or ISO-8859-15."];
    case "seconds":
      if (/^\d*$/.test(value) && Number(value) >= type.min && Number(value) <= type.max) return undefined;
      return [invalid, `Give whole seconds, from ${type.min} to ${type.max}.`];
    default:
      return undefined;
  }
}
