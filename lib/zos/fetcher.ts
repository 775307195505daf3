import { createWriteStream } from "node:fs";
import { writeFile } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { frameRecords } from "../cobol/framing.ts";
import { scrubbed } from "../config/secrets.ts";
import { InputError } from "../errors.ts";
import type { Fetcher, Fetching } from "../gateway/fetcher.ts";
import type { ReadAs } from "../run/job.ts";
import { membersOf, requireDataSet } from "./catalog.ts";
import { readDataSet } from "./data-sets.ts";
import type { ZosJobReport } from "./model.ts";
import { DATA_SET_HINT, dataSetNamed, libraryListed } from "./names.ts";
import { hasCarriageControl, lineReader, type Records } from "./records.ts";
import { chooseSpoolFile, readSpool, spoolFilesOf } from "./spool.ts";
import { Zosmf } from "./zosmf.ts";

export const fetcher: Fetcher<"zosmf"> = async (fetching) => {
  const { request, login, report, signal } = fetching;
  const zosmf = new Zosmf(login, signal);
  if (report) return fetchSpool(zosmf, report as ZosJobReport, fetching);
  const library = libraryListed(request.dataset);
  if (library) return fetchMemberNames(zosmf, library, fetching);
  const name = dataSetNamed(request.dataset);
  if (!name) throw new InputError(`that is no data set's name. ${DATA_SET_HINT}`);
  return readDataSet(zosmf, name, (records, { recfm }) => store(records, recfm, fetching));
};

async function fetchSpool(zosmf: Zosmf, job: ZosJobReport, fetching: Fetching<"zosmf">): Promise<ReadAs> {
  if (job.status !== "OUTPUT")
    throw new InputError(`job ${job.name}(${job.id}) did not end, so its spool is not whole`);
  const file = chooseSpoolFile(await spoolFilesOf(zosmf, job), fetching.request.selectors);
  return readSpool(zosmf, job, file, (records) => store(records, file.recfm, fetching));
}

async function fetchMemberNames(zosmf: Zosmf, name: string, { request, file }: Fetching<"zosmf">): Promise<ReadAs> {
  if (request.form !== "text") throw new InputError("a list of members is text. Read it as a logfile, or as TEXTLINE");
  await requireDataSet(zosmf, { name, member: "*" });
  const members = await membersOf(zosmf, name);
  await writeFile(file, members.map((member) => `${member.replace(/\p{Cc}/gu, "\ufffd")}\n`).join(""));
  return { encoding: "utf-8" };
}

async function store(records: Records, recfm: string | undefined, fetching: Fetching<"zosmf">): Promise<ReadAs> {
  const { request, login, report, file } = fetching;
  const { form, encoding = login.encoding, isReport, selectors } = request;
  // A comparison of reports reads ASA's characters itself, and turns pages by them.
  const isForPrinter = form === "text" && hasCarriageControl(recfm) && !(isReport && recfm?.includes("A"));
  const strips = selectors.carriagecontrol ? selectors.carriagecontrol === "strip" : isForPrinter;
  const lineOf = lineReader(encoding);
  await pipeline(async function* (): AsyncGenerator<string | Uint8Array> {
    for await (const whole of records) {
      const batch = strips ? whole.map((record) => record.subarray(1)) : whole;
      if (form === "text") {
        const text = batch.map((record) => `${lineOf(record)}\n`).join("");
        yield report ? scrubbed(text, login) : text;
      } else yield form === "records" ? frameRecords(batch, { recfm: "record" }) : Buffer.concat(batch);
    }
  }, createWriteStream(file));
  if (form === "records") return { encoding, recfm: "record" };
  return { encoding: form === "text" ? "utf-8" : request.encoding };
}
