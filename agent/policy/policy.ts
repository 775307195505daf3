import { lstat, realpath } from "node:fs/promises";
import path from "node:path";
import type { ReadSecret } from "../../lib/config/secrets.ts";
import { unlessMissing } from "../../lib/files/disk.ts";
import { PolicyError, policyFileIn, readRules } from "./policy-file.ts";
import { PATH_RULES, type PathRule, type Rules, whyRefused } from "./rules.ts";

/** What the host lets a job do. A refusal is a PolicyError. */
export interface Policy {
  require(rule: PathRule, file: string): Promise<void>;
  guardSecrets(readSecret: ReadSecret): ReadSecret;
}

export const NO_POLICY: Policy = { require: async () => {}, guardSecrets: (readSecret) => readSecret };

const DEEDS: Record<PathRule, string> = { programs: "run", read: "read", write: "write", delete: "delete" };

export async function loadPolicy(home: string, runFolder: string): Promise<Policy> {
  const written = await readRules(home);
  if (!written) return NO_POLICY;
  const file = policyFileIn(home);
  const rules: Rules = { ...written };
  for (const rule of PATH_RULES) {
    // A share that is down allows nothing, and must not hold the other entries back.
    const real = written[rule]?.map((entry) => realPathOf(entry).catch(() => undefined));
    rules[rule] = real && (await Promise.all(real)).filter((entry) => entry !== undefined);
  }
  const places = {
    home: await realpath(home),
    runFolder: (await realPathOf(runFolder)) ?? runFolder,
    policyFile: await realpath(file),
  };
  const refusal = (deed: string, reason: string): PolicyError =>
    new PolicyError(`the host's policy ${file} refuses to ${deed}: ${reason}`);

  return {
    async require(rule: PathRule, named: string): Promise<void> {
      // Deleting a link leaves its target alone.
      const real = await (rule === "delete" ? realPathOfLink(named) : realPathOf(named));
      const reason = real
        ? whyRefused(path, rules, places, rule, real)
        : `a link there leads nowhere, so the rule "${rule}" cannot be applied`;
      if (reason) throw refusal(`${DEEDS[rule]} ${named}${real && real !== named ? ` (really ${real})` : ""}`, reason);
    },
    guardSecrets: (readSecret) => async (reference) => {
      if (rules.secrets?.includes(reference) !== false) return readSecret(reference);
      throw refusal(`use ${reference}`, 'the rule "secrets" does not list it');
    },
  };
}

/** Also of what does not exist yet. Undefined behind a link whose target is missing, since a write would follow it. */
async function realPathOf(file: string): Promise<string | undefined> {
  const real = await unlessMissing(realpath(file));
  if (real !== undefined) return real;
  if (await unlessMissing(lstat(file))) return undefined;
  return path.dirname(file) === file ? file : realPathOfLink(file);
}

async function realPathOfLink(file: string): Promise<string | undefined> {
  const parent = await realPathOf(path.dirname(file));
  return parent && path.join(parent, path.basename(file));
}
