import { readFile } from "node:fs/promises";
import path from "node:path";
import { configured } from "../config/configured.ts";
import type { Config } from "../config/schema.ts";
import { messageOf } from "../errors.ts";
import { withForwardSlashes } from "../files/paths.ts";
import type { Diagnostic } from "../scenario/model.ts";
import { parseScenario } from "../scenario/parse.ts";
import { encodingOfXml } from "../scenario/xml/text.ts";
import { decodeText } from "../text/decode.ts";
import { type Findings, findUses, mentionsOf } from "./find.ts";
import { NAME_KINDS } from "./kinds.ts";
import type { NameKind } from "./places.ts";
import { renamed, renamedBytes } from "./rewrite.ts";

export interface Replacement {
  kind: NameKind;
  from: string;
  to: string;
  /** For telling whether a scenario is valid. */
  variables: Record<string, string>;
}

/** Each text starts with its file and line. */
export interface FilePlan {
  file: string;
  count: number;
  bytes?: Buffer;
  lines: { place: string; before: string; after: string }[];
  leftovers: string[];
  refusals: string[];
}

const linesOf = (text: string): string[] => text.split(/\r\n?|\n/);
const isError = ({ severity }: Diagnostic): boolean => severity === "error";

export async function planFile(
  file: string,
  bytes: Buffer,
  config: Partial<Config>,
  { kind, from, to, variables }: Replacement,
): Promise<FilePlan> {
  const plan: FilePlan = { file, count: 0, lines: [], leftovers: [], refusals: [] };
  const before = parseScenario(bytes, { file, variables });
  const problem = before.diagnostics.find(isError);
  if (problem) return { ...plan, refusals: [`${file}:${problem.line}  The scenario is invalid: ${problem.message}`] };

  const encoding = encodingOfXml(bytes);
  const text = decodeText(bytes, encoding);
  const typeOf = (connection: string): string | undefined => config.connections?.[connection]?.type;
  const { changes, followers, faults, jclFiles } = findUses(text, kind, { from, to, typeOf });
  const place = (at: number): string => `${file}:${linesOf(text.slice(0, at)).length}`;
  const [changed, newLines] = [new Set(changes), linesOf(renamed(text, changes, from.length, to))];
  plan.count = changes.length;
  plan.lines = linesOf(text).flatMap((line, index) =>
    line === newLines[index] ? [] : { place: `${file}:${index + 1}`, before: line, after: newLines[index] as string },
  );
  plan.refusals = faults.map(({ at, message }) => `${place(at)}  ${message}`);
  plan.leftovers = [
    ...leftIn(
      file,
      text,
      mentionsOf(text, kind, from).filter((at) => !changed.has(at)),
    ),
    ...followers.map(({ at, field }) => `${place(at)}  also changes a "${field}" that uses this value`),
    ...(kind === NAME_KINDS.dataset ? await leftInJcl(file, jclFiles, from) : []),
  ];
  if (changes.length === 0) return plan;

  plan.bytes = renamedBytes(bytes, encoding, changes, from.length, to);
  if (!plan.bytes) return { ...plan, refusals: [`${file}  Its encoding, ${encoding}, cannot hold ${to}`] };
  const errorsOf = (content: Buffer): Diagnostic[] =>
    configured(parseScenario(content, { file, variables }), file, config).diagnostics.filter(isError);
  const known = new Set(errorsOf(bytes).map(({ message }) => message));
  for (const { line, message } of errorsOf(plan.bytes).filter(({ message }) => !known.has(message))) {
    plan.refusals.push(`${file}:${line}  The scenario would be invalid: ${message}`);
  }
  const names = Object.keys((kind.section && config[kind.section]) ?? {});
  if (names.length > 0 && !names.includes(to)) {
    plan.refusals.push(`${file}  The configuration has no ${kind.noun} "${to}". Add it there first`);
  }
  return plan;
}

function leftIn(file: string, text: string, offsets: number[]): string[] {
  const lines = linesOf(text);
  return offsets.map((at) => {
    const { length } = linesOf(text.slice(0, at));
    return `${file}:${length}  left as it is: ${lines[length - 1]?.trim()}`;
  });
}

async function leftInJcl(scenario: string, files: Findings["jclFiles"], name: string): Promise<string[]> {
  const leftovers: string[] = [];
  for (const { path: written, encoding } of files) {
    const relative = withForwardSlashes(written);
    const file = path.isAbsolute(relative) ? relative : path.join(path.dirname(scenario), relative);
    try {
      const text = decodeText(await readFile(file), encoding);
      leftovers.push(...leftIn(file, text, mentionsOf(text, NAME_KINDS.dataset, name)));
    } catch (error) {
      leftovers.push(`${file}  this JCL could not be searched: ${messageOf(error)}`);
    }
  }
  return leftovers;
}
