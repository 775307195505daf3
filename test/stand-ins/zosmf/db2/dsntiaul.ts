import { lacks } from "../endings.ts";
import { toHexFloat } from "../hex-float.ts";
import { digitsOf, external, SqlError, statementsIn } from "./database.ts";

const MAX_RECORD = 32760;
const INTEGER_SIZES = { SMALLINT: 2, INTEGER: 4, BIGINT: 8 };
const FLOAT_SIZES = { REAL: 4, DOUBLE: 8 };
const EXTERNAL_SIZES = { DATE: 10, TIME: 8, TIMESTAMP: 26 };

function integer(value, size) {
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64BE(BigInt(value));
  return bytes.subarray(8 - size);
}

const sized = (words, size) => `${words}(${String(size).padStart(27 - words.length)})`;

/** A column's size in a record, its type in the LOAD statement, and its bytes. The statement gives no decimal's scale. */
function fieldOf(column, { encode }) {
  const { type, length } = column;
  if (type === "CHAR")
    return { size: length, load: sized(type, length), bytes: (value) => encode(value.padEnd(length)) };
  if (type === "VARCHAR") {
    return { size: length + 2, load: type, bytes: (value) => Buffer.concat([integer(value.length, 2), encode(value)]) };
  }
  if (type === "DECIMAL") {
    const size = (length >> 1) + 1;
    const bytes = (value) => {
      const { sign, whole, fraction } = digitsOf(column, value);
      return Buffer.from(`${whole}${fraction}${sign ? "d" : "c"}`.padStart(size * 2, "0"), "hex");
    };
    return { size, load: type, hasEnd: true, bytes };
  }
  const size = INTEGER_SIZES[type] ?? FLOAT_SIZES[type] ?? EXTERNAL_SIZES[type];
  if (!size) throw lacks(`THE DB2 TYPE ${type}`);
  if (INTEGER_SIZES[type]) return { size, load: type, bytes: (value) => integer(value, size) };
  if (FLOAT_SIZES[type]) {
    return { size, load: sized("FLOAT", size === 4 ? 21 : 53), bytes: (value) => toHexFloat(Number(value), size) };
  }
  return { size, load: sized(`${type} EXTERNAL`, size), bytes: (value) => encode(external(column, value)) };
}

function loadStatement(fields, ddname, table) {
  const at = (position) => String(position).padStart(8);
  const lines = fields.flatMap(({ name, offset, size, load, hasEnd, isNullable }, index) => {
    const comma = index < fields.length - 1 ? "," : "";
    const position = `   ${name.padEnd(38)} POSITION(${at(offset + 1)}${hasEnd ? `:${at(offset + size)}` : " ".repeat(9)})`;
    if (!isNullable) return [position, `   ${load.padEnd(30)}${comma}`];
    return [position, `   ${load}`, `        NULLIF(${at(offset + size + 1)})='?'${comma}`];
  });
  return [`  LOAD DATA LOG NO INDDN ${ddname} INTO TABLE`, `      ${table}`, "   (", ...lines, "   )"];
}

/** A nullable column is followed by a byte that is ? for null. */
function unload(step, { columns, rows }, ddname, table, say) {
  const { page } = step.system;
  let lrecl = 0;
  const fields = columns.map((column) => {
    const field = { ...column, ...fieldOf(column, page), offset: lrecl };
    lrecl += field.size + (column.isNullable ? 1 : 0);
    return field;
  });
  if (lrecl > MAX_RECORD) throw lacks(`UNLOADED RECORDS OVER ${MAX_RECORD} BYTES`);
  const { dataSet } = step.dd(ddname);
  if (dataSet.lrecl && dataSet.lrecl !== lrecl) throw lacks(`AN LRECL FOR ${ddname} OTHER THAN THE ROW'S LENGTH`);
  const records = rows.map((row) => {
    const record = Buffer.alloc(lrecl);
    for (const [index, { offset, size, bytes }] of fields.entries()) {
      if (row[index] === null) page.encode("?").copy(record, offset + size);
      else bytes(row[index]).copy(record, offset);
    }
    return record;
  });
  step.write(ddname, records, { recfm: "FB", lrecl });
  step.write("SYSPUNCH", loadStatement(fields, ddname, table));
  say(` DSNT503I UNLOAD DATA SET ${ddname} RECORD LENGTH SET TO ${String(lrecl).padStart(5)}`);
  say(` DSNT495I SUCCESSFUL UNLOAD ${String(rows.length).padStart(10)} ROWS OF TABLE ${table}`);
}

/** Unloads each query to the next SYSRECnn. Without PARMS('SQL'), a line of SYSIN is what follows SELECT * FROM. */
export async function dsntiaul(step) {
  const options = step.parm.split(",").map((option) => option.trim());
  const other = options.find((option) => !/^(SQL|\d*|TOLWARN\((YES|NO)\))$/.test(option));
  if (other) throw lacks(`THE DSNTIAUL PARAMETER ${other}`);
  const say = (...lines) => step.print("SYSPRINT", lines, { recfm: "FBA", lrecl: 121 });
  say("1DSNT490I SAMPLE DATA UNLOAD PROGRAM");
  const isSql = options.includes("SQL");
  if (isSql) say(" DSNT505I DSNTIAUL OPTIONS USED: SQL");
  const tables = step.lines("SYSIN").map((line) => line.slice(0, 72).trim());
  let unloads = 0;
  for (const text of isSql ? statementsIn(step) : tables.filter(Boolean)) {
    try {
      const result = await step.system.db2.execute(isSql ? text : `SELECT * FROM ${text}`);
      if (!result.columns) {
        say(" DSNT400I SQLCODE = 000,  SUCCESSFUL EXECUTION");
        continue;
      }
      const ddname = `SYSREC${String(unloads++).padStart(2, "0")}`;
      const absent = [ddname, "SYSPUNCH"].find((one) => !step.has(one));
      if (absent) {
        step.job.log(`IEC130I ${absent} DD STATEMENT MISSING`);
        return 12;
      }
      unload(step, result, ddname, isSql ? "TBLNAME" : text.split(" ")[0], say);
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      say(` DSNT493I SQL ERROR DURING SQL STATEMENT PREPARE`, ...error.lines);
      return 8;
    }
  }
  return 0;
}
