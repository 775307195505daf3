import { randomBytes } from "node:crypto";
import { appendFile } from "node:fs/promises";
import { BLOCK_BYTES, inputBlocks, MAX_STUB_BLOCKS, Trace } from "../../lib/components/backends/blocks.ts";
import { representationOf } from "../../lib/components/backends/representation.ts";
import { jclOf, type Transfer } from "../../lib/components/backends/zos-jcl.ts";
import { outcomeOfJob } from "../../lib/components/backends/zos-outcome.ts";
import type { Call, CallOutcome, ZosBackend } from "../../lib/components/call.ts";
import { InputError } from "../../lib/errors.ts";
import { allocateDataSet, deleteDataSet, readDataSet, writeDataSet } from "../../lib/zos/data-sets.ts";
import { writeJobLog } from "../../lib/zos/job-log.ts";
import { followJob } from "../../lib/zos/jobs.ts";
import { gathered } from "../../lib/zos/records.ts";
import { submitJob } from "../../lib/zos/submit.ts";
import { Zosmf } from "../../lib/zos/zosmf.ts";
import { loginsOf } from "../gateway.ts";
import { type Interrupted, withinLimit } from "./component-deadline.ts";
import type { ProcessContext } from "./kind.ts";

const CLEAR_UP_SECONDS = 15;
const FORMAT = { recfm: "FB", lrecl: BLOCK_BYTES };
/** A data set grows to 16 extents. */
const STUB_ROOM_BYTES = (MAX_STUB_BLOCKS * BLOCK_BYTES) / 10;

export function callOnZos(
  call: Call,
  backend: ZosBackend,
  context: ProcessContext,
): Promise<CallOutcome | Interrupted> {
  const logins = loginsOf(context);
  return logins.use(backend.connection, "zosmf", (login) =>
    withinLimit(context, async (signal) => {
      const { jobCard, user, db2 } = login;
      if (!jobCard) throw new InputError(`the connection "${backend.connection}" needs "jobCard" to call a component`);
      const stem = `${db2?.prefix ?? user.toUpperCase()}.ASSAY.`;
      const suffix = randomBytes(4).toString("hex").slice(1).toUpperCase();
      const transfer = { input: `${stem}I${suffix}`, output: `${stem}O${suffix}` };
      const zosmf = new Zosmf(login, signal);
      try {
        return await runJob(zosmf, call, jclOf(call, backend, jobCard, transfer), transfer, context.consoleFile);
      } finally {
        for (const name of Object.values(transfer)) {
          await deleteDataSet(zosmf.regardless(CLEAR_UP_SECONDS), name).catch(async (error: unknown) =>
            appendFile(context.consoleFile, `${name} may be left: ${await logins.accountOf(error, login)}\n`),
          );
        }
      }
    }),
  );
}

async function runJob(
  zosmf: Zosmf,
  call: Call,
  text: string,
  { input, output }: Transfer,
  log: string,
): Promise<CallOutcome> {
  const representation = representationOf(call.backend, zosmf.login.encoding);
  const blocks = inputBlocks(call, representation);
  const bytes = blocks.length * BLOCK_BYTES;
  await allocateDataSet(zosmf, { name: input }, FORMAT, bytes);
  await allocateDataSet(zosmf, { name: output }, FORMAT, bytes + STUB_ROOM_BYTES);
  await writeDataSet(zosmf, input, blocks);
  // A data set that was never written may show what its tracks held before.
  await writeDataSet(zosmf, output, []);
  const { report, fault } = await followJob(zosmf, await submitJob(zosmf, { text }));
  if (typeof report.cancelled === "string") await appendFile(log, `${report.name}(${report.id}) may still run\n`);
  if (fault) throw fault;
  zosmf.signal.throwIfAborted();
  report.diagnosis = await writeJobLog(zosmf, report, log);
  return outcomeOfJob(
    report,
    async () => new Trace(call, await readDataSet(zosmf, { name: output }, gathered), representation),
  );
}
