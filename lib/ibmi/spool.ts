import { InputError } from "../errors.ts";
import type { SpoolOwner } from "./model.ts";
import type { Session } from "./session.ts";

export interface SpooledFile {
  name: string;
  /** Among all that its process printed, from 1. */
  number: number;
  /** How the system knows it. */
  address: [job: string, name: string, number: string];
}

const listing = (filter: string): string => `SELECT QUALIFIED_JOB_NAME, SPOOLED_FILE_NAME, SPOOLED_FILE_NUMBER
  FROM TABLE(QSYS2.SPOOLED_FILE_INFO(${filter})) S WHERE STATUS <> 'DELETED' ORDER BY CREATION_TIMESTAMP, SPOOLED_FILE_NUMBER`;

const DATA = `SELECT SPOOLED_DATA
  FROM TABLE(SYSTOOLS.SPOOLED_FILE_DATA(JOB_NAME => ?, SPOOLED_FILE_NAME => ?, SPOOLED_FILE_NUMBER => ?)) D
  ORDER BY ORDINAL_POSITION`;

export async function spooledFilesOf(session: Session, owner: SpoolOwner, signal: AbortSignal): Promise<SpooledFile[]> {
  const rows = await ("job" in owner
    ? session.rows(listing("USER_NAME => '*ALL', JOB_NAME => ?"), [owner.job], signal)
    : session.rows(listing("USER_DATA => ?"), [owner.userData], signal));
  return rows.map((row, index) => {
    const [name, number] = [String(row.SPOOLED_FILE_NAME).trim(), String(row.SPOOLED_FILE_NUMBER)];
    const address: SpooledFile["address"] = [String(row.QUALIFIED_JOB_NAME).trim(), name, number];
    return { name, number: "job" in owner ? Number(number) : index + 1, address };
  });
}

export function chooseSpooledFile(files: SpooledFile[], name: string, number?: number): SpooledFile {
  const [file, another] = files.filter((each) => each.name === name && each.number === (number ?? each.number));
  if (file && !another) return file;
  const all = files.map((each) => `${each.name} (${each.number})`).join(", ") || "none";
  if (another) throw new InputError(`the process has several spooled files ${name}. Give the number of one: ${all}`);
  const wanted = number === undefined ? name : `${name} with the number ${number}`;
  throw new InputError(`the process has no spooled file ${wanted}. It has: ${all}`);
}

export async function* spooledLines(
  session: Session,
  file: SpooledFile,
  signal: AbortSignal,
): AsyncGenerator<string[]> {
  for await (const { rows } of session.pages(DATA, file.address, signal)) {
    yield rows.map(([line]) => (line ?? "").trimEnd());
  }
}
