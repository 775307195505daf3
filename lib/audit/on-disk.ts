import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import type { Records } from "../run/ports.ts";
import { scenarioIdOf } from "../run/request.ts";
import type { Trigger } from "../run/result.ts";
import { auditFile } from "./files.ts";

export const scenarioIdAt = (file: string): string => scenarioIdOf({ kind: "folder", file, base: "" });

/** Paths are absolute. In an identity, a zip counts as a folder. */
export function auditOnDisk(
  records: Records,
  file: string,
  found: { name: string; identity: string; text: Uint8Array }[],
  { kind, by }: Trigger,
): Promise<void> {
  const scenarios = found.map(({ name, identity, text }) => ({
    scenario: name,
    scenarioId: scenarioIdAt(identity),
    text,
  }));
  return auditFile(records, { file, scenarios, at: new Date().toISOString(), kind, by, cause: randomUUID() });
}

/** Gives the files that have gone. */
export async function auditMissing(records: Records, files: Iterable<string>, trigger: Trigger): Promise<string[]> {
  const gone = [...files].filter((file) => !existsSync(file));
  for (const file of gone) await auditOnDisk(records, file, [], trigger);
  return gone;
}
