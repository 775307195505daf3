import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { loadPolicy } from "../../agent/policy/policy.ts";
import { runCall } from "../../agent/processes/component.ts";
import { connection } from "../../lib/config/connection-schema.ts";
import { folderWith } from "./project.ts";

export const hex = (text) => Buffer.from(text, "latin1").toString("hex");

/** A host, as the agent's process kind sees it. The function makes one call, and gives its ending, its result and its log. */
export function hostWith({ files = {}, connections = {}, password = "s3cret", policy } = {}) {
  const folder = folderWith(files);
  const home = folderWith(policy ? { "policy.json": JSON.stringify(policy) } : {});
  const runFolder = path.join(home, "run");
  const parsed = Object.entries(connections).map(([name, settings]) => [name, connection.parse(settings)]);
  let step = 0;
  const call = async (given, { timeoutSeconds = 120, signal = new AbortController().signal } = {}) => {
    const scratch = path.join(runFolder, String(step++));
    mkdirSync(scratch, { recursive: true });
    const consoleFile = path.join(scratch, "console.log");
    writeFileSync(consoleFile, "");
    const ran = await runCall(
      { sources: [], libraries: [], copybooks: [], areas: [], stubs: [], backend: { kind: "gnucobol" }, ...given },
      {
        job: { connections: Object.fromEntries(parsed) },
        process: { timeoutSeconds },
        readSecret: async () => password,
        policy: await loadPolicy(home, runFolder),
        ...{ folder, runFolder, scratch, consoleFile, signal },
      },
    );
    return { ending: ran.ending.kind, ...ran.call, log: readFileSync(consoleFile, "utf8") };
  };
  return Object.assign(call, { folder, runFolder });
}

/** A program in fixed format. */
export const cobol = (name, { storage = "", linkage = "", using = "", body }) =>
  `IDENTIFICATION DIVISION.\nPROGRAM-ID. ${name}.\nDATA DIVISION.\nWORKING-STORAGE SECTION.\n${storage}\nLINKAGE SECTION.\n${linkage}\nPROCEDURE DIVISION${using && ` USING ${using}`}.\n${body}\nGOBACK.\n`.replace(
    /^ *(?=\S)/gm,
    " ".repeat(7),
  );

export const errorLike = (pattern) => ({ kind: "error", message: expect.stringMatching(pattern) });
