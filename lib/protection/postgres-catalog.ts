import type pg from "pg";
import { InputError } from "../errors.ts";

export interface TableFacts {
  /** With its schema, quoted for SQL, as all names here but those of `columns` and `primaryKey`. */
  name: string;
  columns: { name: string; quoted: string; type: string; isGenerated: boolean }[];
  primaryKey: string[];
}

const QUALIFIED = "format('%s.%I', c.relnamespace::regnamespace, c.relname)";
/** The tables of $1, and their partitions. */
const FAMILY =
  "SELECT t FROM unnest($1::regclass[]) t UNION SELECT relid FROM unnest($1::regclass[]) t, pg_partition_tree(t)";

export async function rowsOf(client: pg.Client, text: string, ...values: unknown[]): Promise<string[][]> {
  return (await client.query<string[]>({ text, values, rowMode: "array" })).rows;
}

/** The name is read as SQL reads one, and is never part of a statement. */
export async function factsOf(client: pg.Client, written: string): Promise<TableFacts> {
  const [found] = await rowsOf(
    client,
    `SELECT ${QUALIFIED}, CASE
       WHEN c.relkind NOT IN ('r', 'p') THEN 'is not a table'
       WHEN c.relispartition THEN 'is a partition. Protect its table'
       WHEN c.relkind = 'r' AND EXISTS (SELECT FROM pg_inherits WHERE inhparent = c.oid) THEN 'is inherited by other tables'
       WHEN EXISTS (SELECT FROM pg_rewrite WHERE ev_class = c.oid) THEN 'has rules, which would rewrite its restoring' END
     FROM pg_class c WHERE c.oid = to_regclass($1)`,
    written,
  );
  const [name, flaw] = found ?? [];
  if (!name || flaw) throw new InputError(`${written} ${flaw ?? "does not exist"}`);
  const columns = await rowsOf(
    client,
    `SELECT attname, quote_ident(attname), format_type(atttypid, atttypmod), attgenerated <> '',
       EXISTS (SELECT FROM pg_constraint WHERE conrelid = attrelid AND contype = 'p' AND attnum = ANY (conkey))
     FROM pg_attribute WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped ORDER BY attnum`,
    name,
  );
  return {
    name,
    columns: columns.map(([name = "", quoted = "", type = "", is]) => ({
      name,
      quoted,
      type,
      isGenerated: is === "t",
    })),
    primaryKey: columns.filter((column) => column[4] === "t").map(([name = ""]) => name),
  };
}

/** Other tables whose foreign keys lead to these. */
export async function referrersOf(client: pg.Client, tables: string[]): Promise<string[]> {
  const rows = await rowsOf(
    client,
    `SELECT DISTINCT conrelid::regclass FROM pg_constraint
     WHERE contype = 'f' AND confrelid IN (${FAMILY}) AND conrelid NOT IN (${FAMILY})`,
    tables,
  );
  return rows.flat();
}

/** One that another table draws on too is left alone, since that table keeps the numbers that it took. */
export async function sequencesOf(client: pg.Client, tables: string[]): Promise<string[]> {
  const rows = await rowsOf(
    client,
    `WITH uses (sequence, used_by) AS (
       SELECT objid, refobjid FROM pg_depend
       WHERE classid = 'pg_class'::regclass AND refclassid = 'pg_class'::regclass AND deptype IN ('a', 'i')
       UNION SELECT refobjid, adrelid FROM pg_depend JOIN pg_attrdef d ON d.oid = objid
       WHERE classid = 'pg_attrdef'::regclass AND refclassid = 'pg_class'::regclass)
     SELECT ${QUALIFIED} FROM uses JOIN pg_class c ON c.oid = sequence AND c.relkind = 'S'
     GROUP BY 1 HAVING bool_and(used_by IN (${FAMILY}))`,
    tables,
  );
  return rows.flat();
}

/** Pairs of statements, which switch the users' triggers off and back to what they were. */
export function triggerSwitches(client: pg.Client, tables: string[]): Promise<string[][]> {
  return rowsOf(
    client,
    `SELECT format('ALTER TABLE ONLY %s DISABLE TRIGGER %I', tgrelid::regclass, tgname),
       format('ALTER TABLE ONLY %s ENABLE %s TRIGGER %I', tgrelid::regclass, CASE tgenabled WHEN 'A' THEN 'ALWAYS' END, tgname)
     FROM pg_trigger WHERE NOT tgisinternal AND tgenabled IN ('O', 'A') AND tgrelid IN (${FAMILY})`,
    tables,
  );
}
