import { InputError, messageOf } from "../errors.ts";
import type { Attribute, Layer, Value } from "./dataset.ts";
import type { SourceFile } from "./file-reader.ts";
import { mapLines } from "./tables/numbered-lines.ts";
import { tableLayer, withSecondName } from "./tables/table-layer.ts";

const MAX_ATTRIBUTES = 10_000;
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[{}[\],:]|[^\s"{}[\],:]+/g;
const TYPES: Record<string, string> = { '"': "text", "{": "json", "[": "json", t: "boolean", f: "boolean" };

/** Each member's value as JSON text, so that no number is parsed. */
type Members = Map<string, string>;

export async function layersOf(file: SourceFile): Promise<Layer[]> {
  const survey = (): ReturnType<typeof surveyOf> => file.once("json lines", () => surveyOf(file));
  const layer = tableLayer<Members>(file.stem, () => ({
    attributes: async () => (await survey()).attributes,
    count: async () => (await survey()).count,
    rows: (warnings) => mapLines(file, membersOf, warnings),
    value: (members, _column, name) => valueIn(members.get(name)),
  }));
  return withSecondName(layer, "JSONFeature");
}

async function surveyOf(file: SourceFile): Promise<{ attributes: Attribute[]; count: number }> {
  const types = new Map<string, string | undefined>();
  let count = 0;
  for await (const records of mapLines(file, membersOf)) {
    count += records.length;
    for (const members of records) {
      for (const [name, json] of members) {
        const before = types.get(name);
        const type = json === "null" ? before : (TYPES[json.charAt(0)] ?? "number");
        types.set(name, before === undefined || before === type ? type : "text");
      }
    }
    if (types.size > MAX_ATTRIBUTES) throw new InputError(`it has more than ${MAX_ATTRIBUTES} attributes`);
  }
  return { attributes: [...types].map(([name, type = "text"]) => ({ name, type })), count };
}

function membersOf(line: string, number: number): Members | undefined {
  const json = line.trim();
  if (!json || json === "\x1a") return undefined;
  if (json.startsWith("[")) throw new InputError(`line ${number} is not a JSON object, but starts an array`);
  try {
    JSON.parse(json);
  } catch (error) {
    throw new InputError(`line ${number} is truncated, or not JSON (${messageOf(error)})`);
  }
  if (!json.startsWith("{")) throw new InputError(`line ${number} is not a JSON object`);

  const members: Members = new Map();
  let depth = 0;
  let member: string[] = [];
  for (const token of json.slice(1).match(TOKEN) ?? []) {
    if (depth > 0 || (token !== "," && token !== "}")) {
      member.push(token);
      if (token === "{" || token === "[") depth++;
      if (token === "}" || token === "]") depth--;
    } else if (member[0]) {
      const name: string = JSON.parse(member[0]);
      if (members.has(name)) throw new InputError(`line ${number} has the attribute ${name} twice`);
      members.set(name, member.slice(2).join(""));
      member = [];
    }
  }
  return members;
}

function valueIn(json: string | undefined): Value {
  if (json === undefined || json === "null") return null;
  return json.startsWith('"') ? JSON.parse(json) : json;
}
