import { InputError } from "../../errors.ts";
import type { Attribute } from "../dataset.ts";
import type { DuckDb } from "../duckdb.ts";

export interface Column extends Attribute {
  /** By its place: DuckDB renames twins that differ in letter case, and its client drops a leading byte-order mark. */
  sql: string;
  /** DuckDB would round its values. */
  isRounded: boolean;
}

const EXACT_AS_TEXT =
  /^(VARCHAR|JSON|UUID|BOOLEAN|U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|DECIMAL\(.*\)|DATE|TIME.*|INTERVAL|"NULL")$/;
const NESTED = /^(STRUCT|MAP)\(|\]$/;
const INEXACT_AS_JSON = /\b(DECIMAL|BLOB|GEOMETRY|VARIANT)\b/;

export const isGeometry = ({ type }: Attribute): boolean => /^GEOMETRY(\('.*'\))?$/s.test(type);

/** `file` and `table` are SQL for the file's path and for its rows. */
export async function describeColumns(db: DuckDb, file: string, table: string): Promise<Column[]> {
  const described = await db.all(`DESCRIBE FROM ${table}`);
  const elements = await db.all(`
    SELECT coalesce(num_children, 0)::INTEGER,
      coalesce(precision > 38 OR regexp_matches(logical_type, 'isAdjustedToUTC=1.*NANOS=NanoSeconds'), false), name
    FROM parquet_schema(${file})`);
  // The schema lists its tree depth first, after the root.
  let next = 1;
  const isAnyRounded = (): boolean => {
    const [children, isRounded] = elements[next++] ?? [];
    return Array.from({ length: Number(children) }, isAnyRounded).includes(true) || isRounded === true;
  };
  const columns: Column[] = [];
  for (const [given, type] of described) {
    const stored = String(elements[next]?.[2] || given);
    const name = columns.some((column) => column.name === stored) ? String(given) : stored;
    columns.push({ name, sql: `#${columns.length + 1}`, type: String(type), isRounded: isAnyRounded() });
  }
  return columns;
}

/** SQL for a column's values as text, with every digit. */
export function textOf(column: Column): string {
  const { type, isRounded, sql: name } = column;
  if (isRounded) {
    throw new InputError(
      `the attribute ${column.name} cannot be read exactly: it has over 38 digits, or nanoseconds with a time zone`,
    );
  }
  if (isGeometry(column)) return `hex(ST_AsWKB(${name}))`;
  if (NESTED.test(type)) {
    if (!INEXACT_AS_JSON.test(type)) return `to_json(${name})::VARCHAR`;
  } else if (type.startsWith("TIMESTAMP")) {
    return `regexp_replace(regexp_replace(${name}::VARCHAR, ' (\\d\\d:)', 'T\\1'), '\\+00$', 'Z')`;
  } else if (type === "BLOB") return `hex(${name})`;
  else if (type === "FLOAT" || type === "DOUBLE") return `regexp_replace(${name}::VARCHAR, '\\.0$', '')`;
  else if (EXACT_AS_TEXT.test(type)) return `${name}::VARCHAR`;
  throw new InputError(`the attribute ${column.name} is of the type ${type}, which cannot be given as text`);
}
