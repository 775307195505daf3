import { CONFIGURED_NAME } from "../config/schema.ts";
import { DATA_SET } from "./data-sets.ts";
import { LIBRARY } from "./libraries.ts";
import { literally, type NameKind, usesOf } from "./places.ts";

const configured = (attribute: "host" | "connection"): NameKind => ({
  noun: attribute,
  section: `${attribute}s`,
  hint: "at most 64 letters, digits, dots, dashes and underscores",
  isValid: (name) => CONFIGURED_NAME.test(name),
  ignoresCase: false,
  isJoined: (before, after) => /[\w-]/.test(before + after),
  usesIn: ({ name, value }, { from }) =>
    name === attribute ? usesOf(value, value.text, String.raw`(?<=^\s*)${literally(from)}(?=\s*$)`, "") : [],
});

export const NAME_KINDS = {
  library: LIBRARY,
  dataset: DATA_SET,
  connection: configured("connection"),
  host: configured("host"),
};
