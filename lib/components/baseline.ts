import type { ScenarioFiles } from "../datasets/cobol/load-copybooks.ts";
import { InputError, messageOf } from "../errors.ts";
import { decodeText } from "../text/decode.ts";
import type { CallFields } from "./assemble.ts";
import type { CallVerdict } from "./judge-assertion.ts";
import type { MadeCall } from "./made-call.ts";
import { type BaselineAssertion, RETURN_CODE } from "./model.ts";

const MAX_BASELINE_BYTES = 32 * 2 ** 20;
const MAX_DIFFERENCES_SHOWN = 20;
const MAX_VALUE_SHOWN = 100;

type Values = Map<string, unknown>;

export function namesIgnored({ ignore }: BaselineAssertion, { own, stubs }: CallFields): Set<string> {
  return new Set(
    ignore.flatMap((name) => {
      if (name.toUpperCase() === RETURN_CODE) return RETURN_CODE;
      return stubs.has(name) ? callsName(name) : own.within(name).map((slot) => slot.name);
    }),
  );
}

const callsName = (stub: string): string => `calls of ${stub}`;

/** `candidate` is what the baseline would have to be. */
export async function judgeBaseline(
  assertion: BaselineAssertion,
  made: MadeCall,
  files: ScenarioFiles,
): Promise<CallVerdict & { candidate?: string }> {
  if (made.result.kind === "abend") return { status: "failed", message: `There is no result: ${made.result.code}` };
  const ignored = namesIgnored(assertion, made.fields);
  const kept = (values: Values): Values => new Map([...values].filter(([name]) => !ignored.has(name)));
  const observed = kept(valuesOf(made));
  if (observed.size === 0) return { status: "error", message: "No field is left to compare" };
  const candidate = `${JSON.stringify(Object.fromEntries(observed), null, 2)}\n`;
  let expected: Values;
  try {
    expected = kept(await readBaseline(assertion.baseline, files));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { status: "error", message: error.message, candidate };
  }
  const names = [...new Set([...observed.keys(), ...expected.keys()])];
  const differing = names.filter((name) => observed.get(name) !== expected.get(name));
  if (differing.length === 0) return { status: "passed", observed: "0" };
  const fields = differing.slice(0, MAX_DIFFERENCES_SHOWN);
  const shown = (value: unknown): string => JSON.stringify(value)?.slice(0, MAX_VALUE_SHOWN) ?? "nothing";
  const lines = fields.map(
    (name) => `${name}: expected ${shown(expected.get(name))}, observed ${shown(observed.get(name))}`,
  );
  return { status: "failed", observed: String(differing.length), message: lines.join("\n"), fields, candidate };
}

function valuesOf(made: MadeCall): Values {
  const values: Values = new Map();
  for (const slot of made.fields.own.all) {
    const seen = made.read(slot, "out");
    if (!("lack" in seen)) values.set(slot.name, seen.value);
  }
  if (made.returnCode !== undefined) values.set(RETURN_CODE, String(made.returnCode));
  for (const stub of made.fields.stubs.keys()) values.set(callsName(stub), String(made.callsOf(stub).length));
  return values;
}

async function readBaseline(path: string, files: ScenarioFiles): Promise<Values> {
  const found = await files.locate({ path, companions: [] });
  if ("error" in found) {
    throw new InputError(`The baseline ${found.error}${found.isAbsent ? ". --update-baselines makes it" : ""}`);
  }
  if (found.isFolder || (found.files[0]?.size ?? 0) > MAX_BASELINE_BYTES) {
    throw new InputError(`The baseline ${path} must be a file of at most 32 MiB`);
  }
  let parsed: unknown;
  try {
    parsed = JSON.parse(decodeText(await files.read(found.parent, found.name)));
  } catch (error) {
    throw new InputError(`The baseline ${path} cannot be read as JSON: ${messageOf(error)}`);
  }
  if (typeof parsed === "object" && parsed && !Array.isArray(parsed)) return new Map(Object.entries(parsed));
  throw new InputError(`The baseline ${path} is not an object of fields and their values`);
}
