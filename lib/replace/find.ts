import { fieldsOf } from "./fields.ts";
import { isJcl, LAST_COLUMN, overflowing, statementsOf } from "./jcl.ts";
import { literally, type NameKind, type Renaming } from "./places.ts";

/** Every number is an offset in the scenario's text. */
export interface Findings {
  /** In order. */
  changes: number[];
  /** Places that take a changed variable or entity, and where no such name is known to stand. */
  followers: { at: number; field: string }[];
  faults: { at: number; message: string }[];
  jclFiles: { path: string; encoding?: string }[];
}

const PROSE = /^(label|description|note|project)$/;

export function findUses(text: string, kind: NameKind, renaming: Renaming): Findings {
  const { from, to } = renaming;
  const fields = fieldsOf(text).map((field) => ({ field, uses: kind.usesIn(field, renaming) }));
  const faults: Findings["faults"] = [];
  const changed = new Set<number>();
  for (const { name, fault } of fields.flatMap(({ uses }) => uses)) {
    const at = name.origins[0] as number;
    const isWhole = text.startsWith(name.text, at) && name.origins.every((origin, index) => origin === at + index);
    const message = isWhole ? fault : `${from} is put together from several pieces. Change it by hand`;
    if (message) faults.push({ at, message });
    else changed.add(at);
  }

  const followers: Findings["followers"] = [];
  for (const { field, uses } of fields) {
    const { value, name } = field;
    const tooLong = isJcl(field) ? overflowing(value, changed, to.length - from.length) : [];
    for (const at of tooLong)
      faults.push({ at, message: `With ${to}, a line of JCL would not end by column ${LAST_COLUMN}` });
    if (PROSE.test(name)) continue;
    const known = new Set(uses.map((use) => use.name.origins[0]));
    const { text: filled, origins } = isJcl(field) ? statementsOf(field) : value;
    for (const [index, at] of origins.entries()) {
      if (!changed.has(at) || filled[index] === " ") continue;
      if (kind.isJoined(filled.charAt(index - 1), filled.charAt(index + from.length))) {
        faults.push({ at, message: `This value is also part of a longer name in "${name}". Give that its own value` });
      } else if (!known.has(at)) followers.push({ at, field: name });
    }
  }
  const jclFiles = fields.flatMap(({ field: { name, value, element } }) =>
    name === "jcl" && element.attributes.has(name)
      ? { path: value.text.trim(), encoding: element.attributes.get("encoding")?.text.trim() }
      : [],
  );
  return { changes: [...changed].sort((one, other) => one - other), followers, faults, jclFiles };
}

/** Where the name stands whole in any text, by offset. */
export function mentionsOf(text: string, { ignoresCase }: NameKind, name: string): number[] {
  const pattern = new RegExp(String.raw`(?<![\w$#@])${literally(name)}(?![\w$#@])`, ignoresCase ? "gi" : "g");
  return [...text.matchAll(pattern)].map(({ index }) => index);
}
