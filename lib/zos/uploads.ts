import { splitRecords } from "../cobol/framing.ts";
import { InputError } from "../errors.ts";
import { decodeText } from "../text/decode.ts";
import { findDataSet, requireRecords } from "./catalog.ts";
import { allocateDataSet, writeDataSet } from "./data-sets.ts";
import type { Allocation, Upload } from "./model.ts";
import { type DataSetName, dataSetNamed } from "./names.ts";
import { encoderOf } from "./records.ts";
import type { Zosmf } from "./zosmf.ts";

const RDW_BYTES = 4;

export interface Loaded extends Upload {
  bytes: Uint8Array;
}

/** Changes nothing until every record of every file is known to fit. */
export async function uploadAll(zosmf: Zosmf, uploads: Loaded[]): Promise<void> {
  const planned = new Map<string, Allocation>();
  const deeds: (() => Promise<void>)[] = [];
  for (const upload of uploads) {
    const explained = (error: unknown): never => {
      if (error instanceof InputError) error.message = `${upload.file} to ${upload.dataset}: ${error.message}`;
      throw error;
    };
    const deed = await prepare(zosmf, upload, planned).catch(explained);
    deeds.push(() => deed().catch(explained));
  }
  for (const deed of deeds) await deed();
}

/** `planned` holds the data sets that earlier uploads will make. */
async function prepare(zosmf: Zosmf, upload: Loaded, planned: Map<string, Allocation>): Promise<() => Promise<void>> {
  const name = dataSetNamed(upload.dataset) as DataSetName;
  const found = await findDataSet(zosmf, name.name);
  if (found) requireRecords(found, name.member);
  const toMake = found || planned.has(name.name) ? undefined : upload.allocate;
  if (toMake) planned.set(name.name, toMake);
  const { recfm, lrecl } = found ?? planned.get(name.name) ?? {};
  if (!found && !recfm) throw new InputError('the data set does not exist. Add allocate="true" to make it');
  if (!recfm || !lrecl || !/^[FV]/.test(recfm)) {
    throw new InputError("z/OSMF tells of no fixed or variable record length, so a record could be cut");
  }
  const records = upload.records
    ? ownRecords(upload, { recfm, lrecl })
    : textRecords(upload, { recfm, lrecl }, zosmf.login.encoding);
  return async () => {
    const bytes = records.reduce((sum, { length }) => sum + length + RDW_BYTES, 0);
    if (toMake) await allocateDataSet(zosmf, name, toMake, bytes);
    await writeDataSet(zosmf, upload.dataset, records);
  };
}

const roomIn = ({ recfm, lrecl }: Allocation): number => (recfm.startsWith("V") ? lrecl - RDW_BYTES : lrecl);

const describe = (format: Allocation): string =>
  `a record of RECFM ${format.recfm} and LRECL ${format.lrecl} holds ${roomIn(format)}`;

function ownRecords({ bytes, records: framing }: Loaded, format: Allocation): Uint8Array[] {
  const isFixed = format.recfm.startsWith("F");
  if (framing === "F" && !isFixed) throw new InputError(`its RECFM is ${format.recfm}, so the file needs RDWs`);
  const records = splitRecords(bytes, framing === "F" ? { recfm: "F", lrecl: format.lrecl } : { recfm: "V" });
  const unfit = records.findIndex(({ length }) => (isFixed ? length !== format.lrecl : length > roomIn(format)));
  if (unfit < 0) return records;
  throw new InputError(`record ${unfit + 1} has ${records[unfit]?.length} bytes, and ${describe(format)}`);
}

function textRecords({ bytes, encoding }: Loaded, format: Allocation, codePage: string): Uint8Array[] {
  const encode = encoderOf(codePage);
  const room = roomIn(format);
  const lines = decodeText(bytes, encoding)
    .replace(/\cZ$/, "")
    .split(/\r\n|[\r\n]/);
  if (lines.at(-1) === "") lines.pop();
  return lines.map((written, index) => {
    try {
      const line = written.normalize();
      if (/[^ ]/.test(line.slice(room))) throw new InputError(`has ${line.length} characters, and ${describe(format)}`);
      return encode(line.slice(0, room).padEnd(format.recfm.startsWith("F") ? room : 1));
    } catch (error) {
      throw error instanceof InputError ? new InputError(`line ${index + 1} ${error.message}`) : error;
    }
  });
}
