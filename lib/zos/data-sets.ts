import { buffer } from "node:stream/consumers";
import { frameRecords } from "../cobol/framing.ts";
import { type DataSet, findDataSet, missingMember, requireDataSet } from "./catalog.ts";
import { Unanswered } from "./exchange.ts";
import type { Allocation } from "./model.ts";
import { type DataSetName, spelt } from "./names.ts";
import { type Records, recordsIn } from "./records.ts";
import { Declined, type Zosmf } from "./zosmf.ts";

/** Binary mode would run variable records together, and text mode ruin packed fields. */
const RECORD_MODE = { "X-IBM-Data-Type": "record" };
const HALF_TRACK_BYTES = 27_998;
const MIN_TRACKS = 15;

const pathOf = (name: string): string[] => ["restfiles", "ds", name];

/** After a cut, `consume` is called afresh. */
export async function readDataSet<T>(
  zosmf: Zosmf,
  name: DataSetName,
  consume: (records: Records, dataSet: DataSet) => Promise<T>,
): Promise<T> {
  const dataSet = await requireDataSet(zosmf, name);
  const { member } = name;
  const call = { path: pathOf(spelt({ name: dataSet.name, member })), headers: RECORD_MODE };
  try {
    return await zosmf.transfer(call, (body) => consume(recordsIn(body), dataSet));
  } catch (error) {
    if (!member || !(error instanceof Declined)) throw error;
    throw (await missingMember(zosmf, dataSet.name, member).catch(() => undefined)) ?? error;
  }
}

/** Replaces all that a data set or a member holds. The records must fit: z/OSMF cuts those that do not. */
export async function writeDataSet(zosmf: Zosmf, name: string, records: Uint8Array[]): Promise<void> {
  const headers = { ...RECORD_MODE, "Content-Type": "application/octet-stream" };
  const body = frameRecords(records, { recfm: "record" });
  await zosmf.transfer({ method: "PUT", path: pathOf(name), headers, body }, buffer);
}

/** With room for about `bytes`. A name with a member makes a library. */
export async function allocateDataSet(
  zosmf: Zosmf,
  { name, member }: DataSetName,
  { recfm, lrecl }: Allocation,
  bytes = 0,
): Promise<void> {
  const tracks = Math.max(MIN_TRACKS, Math.ceil(bytes / HALF_TRACK_BYTES));
  const body = JSON.stringify({
    ...(member ? { dsorg: "PO", dirblk: 20 } : { dsorg: "PS" }),
    alcunit: "TRK",
    primary: tracks,
    secondary: tracks,
    recfm,
    lrecl,
    blksize: blockSizeOf(recfm, lrecl),
  });
  try {
    await zosmf.json({ method: "POST", path: pathOf(name), headers: { "Content-Type": "application/json" }, body });
  } catch (error) {
    // A try whose answer was lost may have made it.
    const mayExist = error instanceof Declined || error instanceof Unanswered;
    const made = mayExist ? await findDataSet(zosmf, name) : undefined;
    if (made?.recfm !== recfm || made.lrecl !== lrecl) throw error;
  }
}

function blockSizeOf(recfm: string, lrecl: number): number {
  const isBlocked = recfm.includes("B");
  if (recfm.startsWith("V")) return Math.max(lrecl + 4, isBlocked ? HALF_TRACK_BYTES : 0);
  return lrecl * Math.max(1, isBlocked ? Math.floor(HALF_TRACK_BYTES / lrecl) : 1);
}

/** Where there is one. */
export async function deleteDataSet(zosmf: Zosmf, name: string): Promise<void> {
  await zosmf.json({ method: "DELETE", path: pathOf(name) }).catch(async (error: unknown) => {
    if (!(error instanceof Declined) || (await findDataSet(zosmf, name))) throw error;
  });
}
