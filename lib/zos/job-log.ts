import { appendFile, stat, truncate } from "node:fs/promises";
import { scrubbed } from "../config/secrets.ts";
import { InputError } from "../errors.ts";
import type { JobName } from "./jobs.ts";
import { hasCarriageControl, lineReader } from "./records.ts";
import { readSpool, spoolFilesOf } from "./spool.ts";
import type { Zosmf } from "./zosmf.ts";

const MAX_LOG_BYTES = 2 ** 30;
const MAX_DIAGNOSIS_LENGTH = 200;

/** Of the converter, allocation, RACF, the loader, Language Environment and TSO. Those that only inform are left out. */
const FAULT =
  /\b(IEFC(?!00[12]|452|653)\d{3}I|IEF(?!653|695)6\d\dI|IEF(21[0-2]|253|344)I|IEFA107I|ICH408I|CSV003I|CEE\d{4}S|DSNE\d{3}E)\b.*/;

export const diagnosisIn = (spool: string): string | undefined => FAULT.exec(spool)?.[0].slice(0, MAX_DIAGNOSIS_LENGTH);

/** Adds the job's whole spool to the file. Gives the first message in it that tells of a fault. */
export async function writeJobLog(zosmf: Zosmf, job: JobName, log: string): Promise<string | undefined> {
  let diagnosis: string | undefined;
  for (const file of await spoolFilesOf(zosmf, job)) {
    await appendFile(log, `==== ${job.name}(${job.id}) ${file.step} ${file.dd} ====\n`);
    const { size: start } = await stat(log);
    const lineOf = lineReader(zosmf.login.encoding, hasCarriageControl(file.recfm));
    await readSpool(zosmf, job, file, async (records) => {
      await truncate(log, start);
      let size = start;
      for await (const batch of records) {
        const text = scrubbed(batch.map((record) => `${lineOf(record)}\n`).join(""), zosmf.login);
        // The listing of the JCL may quote a message in a comment.
        if (file.dd !== "JESJCL") diagnosis ??= diagnosisIn(text);
        size += text.length;
        if (size > MAX_LOG_BYTES) throw new InputError("it is larger than the limit of 1 GiB");
        await appendFile(log, text);
      }
    });
  }
  return diagnosis;
}
