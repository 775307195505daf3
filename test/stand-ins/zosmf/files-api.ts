import { codePage } from "./code-pages.ts";
import {
  capacity,
  chunks,
  fit,
  isDataSetName,
  isFixed,
  isName,
  linesOf,
  newDataSet,
  recordsOf,
  splitName,
  store,
} from "./data-sets.ts";
import { fits, inRange, json, jsonBody, octets, plainText, Refusal, unsupported, withLengths } from "./replies.ts";

const DEFAULT_MAX_ITEMS = 1000;
const MAX_LRECL = 32760;
const { encode: collate } = codePage(1047);

const notCataloged = (dsname) =>
  new Refusal(404, [4, 8, 0], "Data set not found.", [`ISRZ002 Data set not cataloged - '${dsname}' was not found.`]);
const noMember = (member) => new Refusal(404, [6, 8, 5], "Member not found", [member]);

function open(system, { dsname, member }, { headers }) {
  const dataSet = system.catalog.get(dsname);
  if (!dataSet) throw notCataloged(dsname);
  if (dataSet.denied) {
    const detail = "ISRZ002 Authorization failed - You may not use this protected data set. Open 913 abend.";
    throw new Refusal(500, [4, 8, 0], "LMOPEN error", [detail]);
  }
  if (dataSet.migrated && /^(error|nowait)$/.test(headers["x-ibm-migrated-recall"])) {
    throw new Refusal(500, [4, 8, 0], "Data set is migrated", [dsname]);
  }
  dataSet.migrated = false;
  if (dataSet.dsorg === "VS") throw new Refusal(500, [4, 8, 0], "LMINIT error", ["ISRZ002 VSAM is not supported."]);
  if (member !== undefined && dataSet.dsorg !== "PO") throw new Refusal(400, [1, 4, 7], "Data set is not partitioned");
  return dataSet;
}

function openContent(system, name, request) {
  const dataSet = open(system, name, request);
  if (dataSet.dsorg === "PO" && name.member === undefined) {
    throw new Refusal(400, [1, 4, 7], "A member name is required for a partitioned data set");
  }
  return dataSet;
}

function transferOf({ headers }) {
  const type = headers["x-ibm-data-type"] ?? "text";
  const [, mode, encoding = "IBM-1047"] = /^(text|binary|record)(?:;\s*fileEncoding=([\w-]+))?$/i.exec(type) ?? [];
  if (!mode) throw new Refusal(400, [1, 4, 8], `Incorrect X-IBM-Data-Type: ${type}`);
  const page = codePage(encoding);
  if (!page) throw unsupported(`the code page ${encoding}`);
  return { mode: mode.toLowerCase(), page };
}

function read(system, name, request) {
  const dataSet = openContent(system, name, request);
  const all = recordsOf(dataSet, name.member);
  if (!all) throw noMember(name.member);
  const records = inRange(all, request);
  const { mode, page } = transferOf(request);
  if (mode !== "text") return octets(mode === "record" ? withLengths(records) : records);
  return plainText(records.map(page.decode).map((line) => (isFixed(dataSet) ? line.replace(/ +$/, "") : line)));
}

function framedRecords(body) {
  const records = [];
  for (let at = 0; at < body.length; ) {
    const end = at + 4 > body.length ? Number.POSITIVE_INFINITY : at + 4 + body.readUInt32BE(at);
    if (end > body.length) throw new Refusal(400, [1, 4, 9], "The last record is shorter than its length prefix");
    records.push(body.subarray(at + 4, end));
    at = end;
  }
  return records;
}

function write(system, name, request) {
  if (/json/.test(request.headers["content-type"])) throw unsupported("the data set utilities");
  const dataSet = openContent(system, name, request);
  const { mode, page } = transferOf(request);
  const { body } = request;
  const records = {
    text: () => linesOf(body.toString()).map(page.encode),
    binary: () => chunks(body, capacity(dataSet)),
    record: () => framedRecords(body),
  }[mode]();
  const isNew = !recordsOf(dataSet, name.member);
  const fitted = records.map((record) => fit(record, dataSet, mode === "text" ? undefined : 0));
  store(dataSet, name.member, fitted);
  // The data set is already overwritten when this is reported.
  if (records.some((record) => record.length > capacity(dataSet))) {
    throw new Refusal(500, [6, 8, 2], "fwrite() error", ["EDC5003I Truncation of a record occurred."]);
  }
  return { status: isNew ? 201 : 204 };
}

function allocate(system, { dsname }, request) {
  const { like, ...given } = jsonBody(request);
  if (like && !system.catalog.has(like)) throw notCataloged(like);
  const dataSet = newDataSet({ ...system.catalog.get(like), ...given });
  const { dsorg, recfm, lrecl, blksize } = dataSet;
  const isSound =
    /^P[SO]$/.test(dsorg) &&
    /^([FV]B?S?A?|U)$/.test(recfm) &&
    (recfm === "U" || (capacity(dataSet) > 0 && lrecl <= MAX_LRECL)) &&
    !(blksize > MAX_LRECL || (isFixed(dataSet) && blksize % lrecl) || (blksize && blksize < lrecl));
  if (!isSound || system.catalog.has(dsname)) throw new Refusal(500, [8, 900, 7], "Dynamic allocation Error");
  if (recfm === "U") dataSet.blksize ||= MAX_LRECL;
  system.catalog.set(dsname, dataSet);
  return { status: 201 };
}

function remove(system, name, request) {
  const dataSet = open(system, name, request);
  if (name.member === undefined) system.catalog.delete(name.dsname);
  else if (!dataSet.members.delete(name.member)) throw noMember(name.member);
  return { status: 204 };
}

/** `start` is inclusive, and `moreRows` is absent from a complete list. */
function pageOf(names, { query, headers, pageSize = Number.POSITIVE_INFINITY }, item) {
  const order = (one, other) => Buffer.compare(collate(one), collate(other));
  const rest = names.filter((name) => order(name, (query.start ?? "").toUpperCase()) >= 0).sort(order);
  const asked = Number(headers["x-ibm-max-items"] ?? DEFAULT_MAX_ITEMS) || rest.length;
  const items = rest.slice(0, Math.min(asked, pageSize)).map(item);
  const more = items.length < rest.length ? { moreRows: true } : {};
  return json({ items, returnedRows: items.length, ...more, JSONversion: 1 });
}

/** Numbers travel as text here. A migrated or VSAM data set shows no format. */
function attributesOf({ dsorg, recfm, lrecl, blksize, migrated }) {
  if (migrated) return { migr: "YES", vol: "MIGRAT" };
  if (dsorg === "VS") return { dsorg, migr: "NO", vol: "*VSAM*" };
  const blksz = String(blksize || (recfm?.startsWith("V") ? lrecl + 4 : (lrecl ?? 0)));
  return { blksz, dev: "3390", dsorg, lrecl: String(lrecl ?? 0), migr: "NO", recfm: recfm ?? "?", vol: "SIM001" };
}

function isAtLevel(qualifiers, [first, ...rest]) {
  if (first === undefined) return true;
  if (first === "**") return [...qualifiers, ""].some((_, skipped) => isAtLevel(qualifiers.slice(skipped), rest));
  return qualifiers.length > 0 && fits(qualifiers[0], first) && isAtLevel(qualifiers.slice(1), rest);
}

function list(system, request) {
  const { dslevel } = request.query;
  if (!dslevel || dslevel.length > 44) throw new Refusal(400, [1, 4, 13], "Incorrect query parameter: dslevel");
  const names = [...system.catalog.keys()].filter((name) => isAtLevel(name.split("."), dslevel.split(".")));
  const isDetailed = /base/.test(request.headers["x-ibm-attributes"]);
  return pageOf(names, request, (dsname) => ({ dsname, ...(isDetailed && attributesOf(system.catalog.get(dsname))) }));
}

function listMembers(system, { dsname }, request) {
  const { members } = open(system, { dsname, member: "" }, request);
  const names = [...members.keys()].filter((name) => fits(name, request.query.pattern ?? "*"));
  return pageOf(names, request, (member) => ({ member }));
}

/** Serves /zosmf/restfiles/ds. `parts` is the rest of the path. */
export function serveFiles(system, request, parts) {
  const { method } = request;
  if (!parts.length && method === "GET") return list(system, request);
  if (parts[0]?.startsWith("-(")) throw unsupported("access by volume");
  const name = splitName((parts[0] ?? "").toUpperCase());
  if (!isDataSetName(name.dsname) || !(name.member === undefined || isName(name.member))) {
    throw new Refusal(400, [1, 4, 6], `Incorrect data set or member name: ${parts[0]}`);
  }
  if (method === "GET" && parts[1] === "member") return listMembers(system, name, request);
  const action = parts.length === 1 && { GET: read, PUT: write, POST: allocate, DELETE: remove }[method];
  if (!action) throw unsupported(`${method} ${request.path}`);
  return action(system, name, request);
}
