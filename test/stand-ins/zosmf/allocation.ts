import { BLANK } from "./code-pages.ts";
import { capacity, fit, isFixed, newDataSet, recordsOf, store } from "./data-sets.ts";
import { Abend, JclError } from "./endings.ts";

const CARDS = { recfm: "FB", lrecl: 80 };
const PRINT = { recfm: "FBA", lrecl: 133 };

function allocateOne({ system, job, temporaries, spoolFile }, step, ddname, definition) {
  const { data, sysout, isDummy, format, dsname, status, isTemporary } = definition;
  if (data) {
    // Instream data takes a spool id, which no listing shows.
    job.nextSpoolId += 1;
    const cards = { ...CARDS, lrecl: Math.max(80, ...data.map((card) => card.trimEnd().length)) };
    return { dataSet: { ...newDataSet(cards), records: data.map((card) => fit(system.page.encode(card), cards)) } };
  }
  if (isDummy) return { isDummy, dataSet: newDataSet(format) };
  if (sysout) return { isSpool: true, dataSet: spoolFile(step, ddname, sysout, format) };
  const home = isTemporary ? temporaries : system.catalog;
  const existing = home.get(dsname);
  const where = `${job.jobname} ${step.stepname} ${ddname}`;
  if (existing && status === "NEW") throw new JclError(`IGD17101I ${where} - DUPLICATE NAME ${dsname} IN CATALOG`);
  if (!existing && /OLD|SHR/.test(status)) throw new JclError(`IEF212I ${where} - DATA SET NOT FOUND: ${dsname}`);
  const dataSet = existing ?? newDataSet(format);
  if (dsname) home.set(dsname, dataSet);
  return { ...definition, dataSet, home, isNew: !existing };
}

export function allocate(run, step) {
  const dds = new Map();
  const { joblib } = run.plan;
  const wanted = joblib && !step.dds.has("STEPLIB") ? [["STEPLIB", joblib], ...step.dds] : step.dds;
  try {
    for (const [ddname, definitions] of wanted) {
      dds.set(ddname, []);
      for (const definition of definitions) dds.get(ddname).push(allocateOne(run, step, ddname, definition));
    }
  } catch (error) {
    for (const { isNew, home, dsname } of [...dds.values()].flat()) if (isNew) home.delete(dsname);
    throw error;
  }
  return dds;
}

export function dispose(run, dds, hasAbended) {
  for (const { home, dsname, isNew, normal, abnormal } of [...dds.values()].flat().filter((dd) => dd.dsname)) {
    const byDefault = isNew ? "DELETE" : "KEEP";
    const end = (hasAbended ? (abnormal ?? (normal === "PASS" ? byDefault : normal)) : normal) ?? byDefault;
    if (end === "DELETE") home.delete(dsname);
    if (end === "PASS" && isNew) run.passed.set(dsname, home);
    else if (end !== "PASS") run.passed.delete(dsname);
    const verb = { DELETE: "DELETED", PASS: "PASSED", KEEP: "KEPT", CATLG: "CATALOGED" }[end];
    run.job.report("JESYSMSG", `IEF285I   ${dsname.padEnd(44)} ${verb}`);
  }
}

/** What a program sees of its step's DDs. */
export function accessTo(dds, { page, catalog }) {
  const written = new Set();
  const open = (ddname) => {
    if (!dds.has(ddname)) throw new Abend("U4038", `IEC130I ${ddname} DD STATEMENT MISSING`);
    for (const { dataSet, dsname } of dds.get(ddname)) {
      if (dataSet.denied) throw new Abend("S913", `IEC150I 913-38,${ddname},${dsname}`);
    }
    return dds.get(ddname);
  };
  const checkOrganization = (ddname, { dataSet, member }) => {
    if ((dataSet.dsorg === "PO") !== (member !== undefined)) throw new Abend("S013", `IEC141I 013-14,${ddname}`);
  };
  const access = {
    ddnames: [...dds.keys()],
    has: (ddname) => dds.has(ddname),
    /** Allocates a cataloged data set under its own name, as a DD. */
    allocate(dsname) {
      if (catalog.has(dsname)) dds.set(dsname, [{ dataSet: catalog.get(dsname) }]);
      return dsname;
    },
    /** The first of a concatenation: its `dataSet`, `dsname` and `member`. */
    dd: (ddname) => dds.get(ddname)?.[0],
    libraries: (ddname) => (dds.has(ddname) ? open(ddname).map(({ dataSet }) => dataSet) : []),
    records: (ddname) =>
      open(ddname).flatMap((dd) => {
        checkOrganization(ddname, dd);
        const records = recordsOf(dd.dataSet, dd.member);
        if (!records) throw new Abend("S013", `IEC141I 013-18,${ddname},${dd.dsname}(${dd.member})`);
        return records;
      }),
    lines: (ddname) => access.records(ddname).map((record) => page.decode(record).replace(/ +$/, "")),
    /** Takes lines or records. `format` is the program's own, for a data set that has none yet. */
    write(ddname, items, format = CARDS) {
      const [dd] = open(ddname);
      const { dataSet, member, status, isSpool, isDummy } = dd;
      checkOrganization(ddname, dd);
      dataSet.recfm ??= format.recfm;
      dataSet.lrecl ??= format.lrecl;
      if (isDummy) return;
      const records = items.map((item) => (typeof item === "string" ? page.encode(item) : Buffer.from(item)));
      if (records.some((record) => record.length > capacity(dataSet))) {
        throw new Abend("S002", `IEC036I 002-18,${ddname}: A RECORD IS LONGER THAN LRECL ${dataSet.lrecl}`);
      }
      const kept = written.has(ddname) || status === "MOD" ? (recordsOf(dataSet, member) ?? []) : [];
      const shape = isSpool && isFixed(dataSet) ? withoutTrailingBlanks : (record) => fit(record, dataSet);
      store(dataSet, member, kept.concat(records.map(shape)));
      written.add(ddname);
    },
    /** Writes lines that start with their carriage control, folded to the data set's width. */
    print(ddname, lines, format = PRINT) {
      access.write(ddname, [], format);
      const width = capacity(access.dd(ddname).dataSet) - 1;
      const fold = (line) => line.slice(1).match(new RegExp(`.{1,${width}}`, "gs")) ?? [""];
      const folded = lines.flatMap((line) => fold(line).map((part, index) => (index ? " " : (line[0] ?? " ")) + part));
      access.write(ddname, folded);
    },
  };
  return access;
}

/** JES2 keeps no trailing blanks. */
const withoutTrailingBlanks = (record) => record.subarray(0, record.findLastIndex((byte) => byte !== BLANK) + 1 || 1);
