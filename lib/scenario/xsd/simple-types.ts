import type { ValueType } from "../grammar-parts.ts";
import { ID_PATTERN, MAX_ID_LENGTH } from "../values.ts";
import { type Lines, tag } from "./tag.ts";

const facet = (name: string, value: string | number): Lines => tag(name, { value: String(value) });
const restricted = (base: string, ...facets: Lines[]): Lines => tag("restriction", { base }, ...facets);
const orVariable = (content: Lines): Lines => tag("union", { memberTypes: "variable" }, tag("simpleType", {}, content));

export const VARIABLE = restricted("xs:token", facet("pattern", String.raw`.*$\{[^\{\}]*\}.*`));
/** The content of an element that takes none, where line breaks may still stand between its tags. */
export const BLANK = restricted("xs:token", facet("length", 0));

/** The content of a simple type, with a name for it. Undefined where any text will do. */
export function simpleTypeOf(type: ValueType, owner: string): { name: string; content: Lines } | undefined {
  switch (type.kind) {
    case "filled":
      return { name: "filled", content: restricted("xs:token", facet("minLength", 1)) };
    case "id":
      return {
        name: "id",
        content: restricted("xs:token", facet("pattern", ID_PATTERN), facet("maxLength", MAX_ID_LENGTH)),
      };
    case "boolean":
      return { name: "flag", content: orVariable(enumeration(["true", "false", "1", "0"])) };
    case "choice":
      return { name: owner, content: type.literal ? enumeration(type.choices) : orVariable(enumeration(type.choices)) };
    case "seconds": {
      const range = restricted("xs:integer", facet("minInclusive", type.min), facet("maxInclusive", type.max));
      // The parser reads an empty value as 0.
      const blank = type.min === 0 ? " blank" : "";
      const content = tag("union", { memberTypes: `variable${blank}` }, tag("simpleType", {}, range));
      return { name: `seconds${type.min}to${type.max}`, content };
    }
    default:
      return undefined;
  }
}

function enumeration(choices: readonly string[]): Lines {
  return restricted("xs:token", ...choices.map((choice) => facet("enumeration", choice)));
}
