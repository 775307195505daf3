import { appendFile } from "node:fs/promises";
import type { Call, CallOutcome, CicsBackend } from "../../lib/components/call.ts";
import { scrubbed } from "../../lib/config/secrets.ts";
import { loginsOf } from "../gateway.ts";
import { type Interrupted, withinLimit } from "./component-deadline.ts";
import type { ProcessContext } from "./kind.ts";

export async function callOnCics(
  call: Call,
  backend: CicsBackend,
  context: ProcessContext,
): Promise<CallOutcome | Interrupted> {
  const { link } = await import("../../lib/components/backends/cics-link.ts");
  return loginsOf(context).use(backend.connection, "cics", (login) =>
    withinLimit(context, async (signal) => {
      const { outcome, log } = await link(call, backend, login, signal);
      await appendFile(context.consoleFile, scrubbed(log.map((line) => `${line}\n`).join(""), login));
      return outcome;
    }),
  );
}
