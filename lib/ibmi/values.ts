import type { Batch, Column } from "../datasets/databases/driver.ts";
import { timeText } from "../datasets/databases/driver.ts";
import type { Value } from "../datasets/dataset.ts";
import type { Page } from "./session.ts";

interface Fetching {
  type: Column["type"];
  text(value: string): string;
}

/** Java writes a small decimal with an exponent: 0E-8, 1.5E-7. */
function withoutExponent(text: string): string {
  const [, sign, whole, fraction = "", exponent] = /^(-?)(\d+)(?:\.(\d+))?E([+-]?\d{1,4})$/.exec(text) ?? [];
  if (!whole) return text;
  const [digits, scale] = [whole + fraction, fraction.length - Number(exponent)];
  if (scale <= 0) return `${sign}${BigInt(digits) * 10n ** BigInt(-scale)}`;
  const padded = digits.padStart(scale + 1, "0");
  return `${sign}${padded.slice(0, -scale)}.${padded.slice(-scale)}`;
}

/** Db2's own form is 2024-03-31-02.30.00.123456. */
const timestampText = (text: string): string => timeText(text.replace(/-(\d\d)\.(\d\d)\.(\d\d)/, " $1:$2:$3"));

const FETCHING: [RegExp, Fetching][] = [
  [/^(SMALLINT|INTEGER|BIGINT|DECIMAL|NUMERIC|DECFLOAT)$/, { type: "number", text: withoutExponent }],
  [/^(REAL|FLOAT|DOUBLE)$/, { type: "number", text: (text) => String(Number(text)) }],
  [/^(DATE|TIMESTAMP)$/, { type: "date", text: timestampText }],
];
const AS_SENT: Fetching = { type: "text", text: String };

/** A page's values, written as those of the other databases are. */
export function batchOf({ columns, rows }: Page): Batch {
  const fields = columns.map(({ name, type: declared }) => ({
    name,
    ...(FETCHING.find(([types]) => types.test(declared))?.[1] ?? AS_SENT),
  }));
  const textOf = (value: Value, at: number): Value => (value === null ? null : (fields[at] as Fetching).text(value));
  return { columns: fields.map(({ name, type }) => ({ name, type })), rows: rows.map((row) => row.map(textOf)) };
}
