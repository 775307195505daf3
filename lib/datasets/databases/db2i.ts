import type { GatewayConnection } from "../../gateway/types.ts";
import { endJob } from "../../ibmi/jobs.ts";
import { Session as Job } from "../../ibmi/session.ts";
import { batchOf } from "../../ibmi/values.ts";
import { type Dialect, nameIn } from "../sql.ts";
import type { Batch, Driver, Login, Session } from "./driver.ts";

const CLOSE_SECONDS = 10;

/** Functions that a SELECT can call, and that run commands, change something or reach files or the network. */
const ESCAPING = new RegExp(
  `^(${[
    String.raw`qcmdexc|lprintf|ping|http_?(get|put|post|patch|delete|head|blob|clob)\w*|ifs_\w+|get_\w+_from_file|get_xml_file`,
    String.raw`send_email|generate_(pdf|spreadsheet)|receive_data_queue|change_user_profile|delete_old_\w+`,
  ].join("|")})$`,
);

const dialect: Dialect = {
  token: /'(?:[^']|'')*'|"(?:[^"]|"")*"|[\w$#@\u0080-\uffff]+/,
  nestsComments: true,
  refuses: (words) =>
    (words[1] === "(" && ESCAPING.test(nameIn(words[0] as string))) ||
    /^(final table \(|next value for|nextval for|for update)(?!\w)/i.test(words.join(" ")),
};

function session(login: Login<GatewayConnection<"ibmi">>): Session {
  const { libraries = [] } = login;
  const job = new Job(login, { access: "read only", ...(libraries.length > 0 && { libraries }) });
  return {
    open: () => job.open(),
    async *select(sql, size): AsyncGenerator<Batch> {
      for await (const page of job.pages(sql, undefined, undefined, size)) yield batchOf(page);
    },
    async close(): Promise<void> {
      // A query goes on without its client, so its job is ended from another.
      const other = new Job(login);
      const signal = AbortSignal.timeout(CLOSE_SECONDS * 1000);
      try {
        if (job.isBusy) await other.open(signal);
        if (job.isBusy) await endJob(other, job.job, signal);
      } finally {
        other.close();
        job.close();
      }
    },
  };
}

export const driver: Driver<GatewayConnection<"ibmi">> = { dialect, session, closeSeconds: CLOSE_SECONDS };
