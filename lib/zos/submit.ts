import { randomBytes } from "node:crypto";
import { InputError, messageOf } from "../errors.ts";
import { LoginRefused } from "../gateway/refusals.ts";
import type { Parameter } from "../scenario/model.ts";
import { readDataSet } from "./data-sets.ts";
import { type Call, Unreached } from "./exchange.ts";
import { cardsOf, whyNoCards, whyNoSymbol, whyNotOneJob } from "./jcl.ts";
import { JOBS, type JobDocument, reportOf } from "./jobs.ts";
import type { ZosJobReport } from "./model.ts";
import { CARD_COLUMNS, type DataSetName, dataSetNamed } from "./names.ts";
import { gathered, lineReader } from "./records.ts";
import { Declined, type Zosmf } from "./zosmf.ts";

const SUBMIT_SECONDS = 45;
const SEARCH_SECONDS = 20;
const SEARCH_PAUSES_MS = [0, 500, 1500, 3000];

export type Jcl = { text: string } | { member: string };

/** The job may or may not have reached JES. */
export class FateUnknown extends InputError {}

/** Sends the job once, whatever comes of that. The client's signal does not cut it short, lest a job run unseen. */
export async function submitJob(zosmf: Zosmf, jcl: Jcl, symbols: Parameter[] = []): Promise<ZosJobReport> {
  const correlator = `ASSAY${randomBytes(12).toString("hex").toUpperCase()}`;
  const { headers, body } = "text" in jcl ? asText(jcl.text, zosmf.login.encoding) : await asMember(zosmf, jcl.member);
  const all = { ...headers, ...symbolHeaders(symbols), "X-IBM-User-Correlator": correlator };
  zosmf.signal.throwIfAborted();
  try {
    return reportOf(await zosmf.regardless(SUBMIT_SECONDS).jsonOnce({ method: "PUT", path: JOBS, headers: all, body }));
  } catch (error) {
    const isRejected = error instanceof Declined && error.status < 500;
    if (isRejected || error instanceof Unreached || error instanceof LoginRefused) throw error;
    const found = await findJob(zosmf.regardless(SEARCH_SECONDS), correlator).catch((failure: unknown) => {
      if (failure instanceof LoginRefused) throw failure;
    });
    if (found) return found;
    throw new FateUnknown(
      `it is not known whether the job was submitted, and it was not sent again: ${messageOf(error)}. No job was found with the correlator ${correlator}`,
    );
  }
}

function asText(text: string, encoding: string): Pick<Call, "headers" | "body"> {
  const fault = whyNoCards(text, encoding);
  if (fault) throw new InputError(`the JCL cannot be submitted: ${fault}`);
  const page = /\d+/.exec(encoding)?.[0].replace(/^0+/, "").padStart(3, "0");
  return {
    headers: {
      "Content-Type": "text/plain; charset=UTF-8",
      "X-IBM-Intrdr-Mode": "TEXT",
      "X-IBM-Intrdr-Recfm": "F",
      "X-IBM-Intrdr-Lrecl": String(CARD_COLUMNS),
      ...(page !== "1047" && { "X-IBM-Intrdr-File-Encoding": `IBM-${page}` }),
    },
    body: `${cardsOf(text).join("\n")}\n`,
  };
}

/** It is read first, since z/OSMF tells of only one of a member's jobs. */
async function asMember(zosmf: Zosmf, member: string): Promise<Pick<Call, "headers" | "body">> {
  const records = await readDataSet(zosmf, dataSetNamed(member) as DataSetName, gathered);
  const fault = whyNotOneJob(records.map(lineReader(zosmf.login.encoding)));
  if (fault) throw new InputError(`${member} cannot be submitted: ${fault}`);
  return { headers: { "Content-Type": "application/json" }, body: JSON.stringify({ file: `//'${member}'` }) };
}

function symbolHeaders(symbols: Parameter[]): Record<string, string> {
  return Object.fromEntries(
    symbols.map(({ name, value }) => {
      const fault = whyNoSymbol(name.toUpperCase(), value);
      if (fault) throw new InputError(`the parameter "${name}" cannot be a JCL symbol: ${fault}`);
      return [`X-IBM-JCL-Symbol-${name.toUpperCase()}`, value];
    }),
  );
}

/** The filter is not trusted: another's job must never be taken for this one. */
async function findJob(zosmf: Zosmf, correlator: string): Promise<ZosJobReport | undefined> {
  for (const ms of SEARCH_PAUSES_MS) {
    await zosmf.pause(ms);
    const query = { owner: "*", prefix: "*", "user-correlator": correlator };
    const jobs = await zosmf.json<JobDocument[]>({ path: JOBS, query });
    const found = jobs.find((job) => job["job-correlator"]?.trimEnd().endsWith(correlator));
    if (found) return reportOf(found);
  }
  return undefined;
}
