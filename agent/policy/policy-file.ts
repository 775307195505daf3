import { readdir, readFile, stat } from "node:fs/promises";
import path from "node:path";
import { parseJson } from "../../lib/config/json.ts";
import { InputError, messageOf } from "../../lib/errors.ts";
import { unlessMissing } from "../../lib/files/disk.ts";
import { decodeText } from "../../lib/text/decode.ts";
import { RULES, type Rules, rulesOf } from "./rules.ts";

const POLICY_NAME = "policy.json";
/** Such as policy.json.txt, which Notepad makes and Explorer shows as policy.json. */
const NEAR_NAME = /^polic(y|ies)(\.(json|txt))*$/i;
const MAX_POLICY_BYTES = 1024 * 1024;

export class PolicyError extends InputError {
  override name = "PolicyError";
}

export const policyFileIn = (home: string): string => path.join(home, POLICY_NAME);

/** Undefined only where the host has no policy. Any doubt is a PolicyError. */
export async function readRules(home: string): Promise<Rules | undefined> {
  const file = policyFileIn(home);
  try {
    const [near] = ((await unlessMissing(readdir(home))) ?? []).filter((name) => NEAR_NAME.test(name));
    if (near === undefined) return undefined;
    const stats = await unlessMissing(stat(file));
    if (!stats && near !== POLICY_NAME) throw new InputError(`it is named ${near}. Rename it`);
    if (!stats?.isFile() || stats.size > MAX_POLICY_BYTES) throw new InputError("it is not a file of at most 1 MiB");
    await requireAdministrators([home, file]);
    return rulesIn(decodeText(await readFile(file)));
  } catch (error) {
    throw new PolicyError(`the host's policy ${file} refuses everything: ${messageOf(error)}`);
  }
}

function rulesIn(text: string): Rules {
  const rules = rulesOf(path, parseJson(text, POLICY_NAME));
  // JSON would keep the last without a word.
  const repeated = RULES.find((rule) => text.split(new RegExp(`"${rule}"\\s*:`)).length > 2);
  if (repeated) throw new InputError(`the rule "${repeated}" stands twice`);
  return rules;
}

/** Node cannot read a Windows access list. */
async function requireAdministrators(files: string[]): Promise<void> {
  if (!process.getuid) return;
  for (const file of files) {
    const { uid, mode } = await stat(file);
    if ((uid !== 0 && uid !== process.getuid()) || mode & 0o022) {
      throw new InputError(`other users can change ${file}. Run chown root and chmod go-w on it`);
    }
  }
}
