import { posix } from "node:path";
import type { DatasetFile } from "../datasets/input.ts";
import { unzip } from "../datasets/zip.ts";
import { InputError } from "../errors.ts";
import { MAX_SCENARIO_BYTES } from "../scenario/parse.ts";
import { isXmlName, mayBeScenario } from "../scenario/recognise.ts";
import { readHead } from "./disk.ts";

export interface ScenarioZip {
  /** None where the zip is data. */
  scenarios: { name: string; text: Uint8Array }[];
  files: DatasetFile[];
  /** Why the zip cannot be used. */
  problem?: string;
}

export const isZipName = (name: string): boolean => /\.zip$/i.test(name);

export const mayHoldScenario = (name: string): boolean => isXmlName(name) || isZipName(name);

/** Unpacks into `folder`, under numbered names. */
export async function openScenarioZip(archive: string, folder: string): Promise<ScenarioZip> {
  try {
    const files = (await unzip(archive, folder))
      .filter(({ name }) => !/(^|\/)__MACOSX\//.test(name))
      .map((file) => ({ ...file, name: posix.normalize(file.name) }));
    const scenarios: ScenarioZip["scenarios"] = [];
    for (const { name, path } of files.filter((file) => isXmlName(file.name))) {
      const text = await readHead(path, MAX_SCENARIO_BYTES + 1);
      if (mayBeScenario(text)) scenarios.push({ name, text });
    }
    return { scenarios, files };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { scenarios: [], files: [], problem: `The zip cannot be used: ${error.message}` };
  }
}
