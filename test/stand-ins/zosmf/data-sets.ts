import { BLANK, codePage } from "./code-pages.ts";

const QUALIFIER = "[A-Z@#$][A-Z0-9@#$-]{0,7}";
export const isDataSetName = (name) => name.length <= 44 && new RegExp(`^${QUALIFIER}(\\.${QUALIFIER})*$`).test(name);
/** Of a member, job, step, DD, program or symbol. */
export const isName = (name) => /^[A-Z@#$][A-Z0-9@#$]{0,7}$/.test(name);

export function splitName(text) {
  const [, dsname = text, member] = /^([^(]*)\((.*)\)$/.exec(text) ?? [];
  return { dsname, member };
}

export const linesOf = (text) => (text === "" ? [] : text.replace(/\r?\n$/, "").split(/\r?\n/));
export const isFixed = ({ recfm }) => recfm.startsWith("F");
export const isVariable = ({ recfm }) => recfm.startsWith("V");
/** A variable record's length counts its descriptor word. */
export const capacity = (format) => (isVariable(format) ? format.lrecl - 4 : format.lrecl || format.blksize);

export function fit(record, format, filler = BLANK) {
  const kept = record.subarray(0, capacity(format));
  return isFixed(format) ? Buffer.concat([kept, Buffer.alloc(format.lrecl - kept.length, filler)]) : kept;
}

export const chunks = (bytes, size) =>
  Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
    bytes.subarray(index * size, (index + 1) * size),
  );

export const newDataSet = ({ dsorg = "PS", recfm, lrecl, blksize }) => ({
  dsorg,
  recfm,
  lrecl,
  blksize,
  records: [],
  members: new Map(),
});

export const recordsOf = (dataSet, member) => (member === undefined ? dataSet.records : dataSet.members.get(member));

export function store(dataSet, member, records) {
  if (member === undefined) dataSet.records = records;
  else dataSet.members.set(member, records);
}

/** From a test's description. Content is text, a list of lines or records, or the bytes of fixed records. */
export function describedDataSet({ content = [], members, codePage: page, ...attributes }, systemPage) {
  const { recfm = "FB", lrecl = recfm === "U" ? 0 : 80, blksize = recfm === "U" ? 32760 : undefined } = attributes;
  const dataSet = { ...newDataSet({ dsorg: members ? "PO" : "PS", recfm, lrecl, blksize }), ...attributes };
  const { encode } = page ? codePage(page) : systemPage;
  const records = (given) =>
    (typeof given === "string" ? linesOf(given) : Array.isArray(given) ? given : chunks(given, capacity(dataSet))).map(
      (one) => {
        const record = typeof one === "string" ? encode(one) : Buffer.from(one);
        if (record.length > capacity(dataSet)) throw new Error(`The test gave a record longer than LRECL ${lrecl}`);
        return fit(record, dataSet);
      },
    );
  dataSet.records = records(content);
  for (const [name, given] of Object.entries(members ?? {})) dataSet.members.set(name, records(given));
  return dataSet;
}
