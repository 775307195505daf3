import { InputError } from "../../errors.ts";
import type { Condition } from "../../scenario/model.ts";
import type { Column, Table } from "../../tables/tables.ts";
import { onBytes } from "../byte-literals.ts";
import type { Clause, Comparison, Unique } from "./model.ts";
import { fieldsIn } from "./parts.ts";

/** Where a comparison has x'..' literals and its field is stored as bytes: the column of those, and the test of it. */
export function byteTestOf(clause: Comparison, table: Table): { column: Column; condition: Condition } | undefined {
  if (typeof clause.value !== "string" || clause.expected !== undefined) return undefined;
  const field = table.column(clause.value);
  if (!field.bytes) return undefined;
  const condition = onBytes(clause.condition);
  if (condition.literalBytes === undefined) return undefined;
  if (condition.literalBytes === field.bytes.length) return { column: table.bytesOf(field), condition };
  throw new InputError(`${field.name} has ${field.bytes.length} bytes, and the literal ${condition.literalBytes}`);
}

/** The columns of a table that a part of a rule reads. A field whose bytes are tested is not decoded. */
export function columnsIn(part: Clause | Unique, table: Table): Column[] {
  if ("clauses" in part) return part.clauses.flatMap((clause) => columnsIn(clause, table));
  const test = part.kind === "comparison" ? byteTestOf(part, table) : undefined;
  return test ? [test.column] : fieldsIn(part).map(table.column);
}
