import { InputError } from "../../errors.ts";

/** A column in an unloaded record. */
export interface Field {
  /** Empty for an expression without AS. */
  name: string;
  /** The first word of its type. */
  type: string;
  offset: number;
  /** A VARCHAR's is that of its length. */
  size: number;
  /** A decimal's, which most releases leave out. */
  scale?: number;
  /** Of the byte that is a question mark for null. */
  nullAt?: number;
}

const FIELD =
  /^\s*(?<name>"(?:[^"]|"")*"|[^\s(),"]+)?\s*POSITION\s*\(\s*(?<start>\d+)\s*(?::\s*(?<end>\d+)\s*)?\)\s*(?<type>[A-Z][A-Z ]*?)\s*(?:\(\s*(?<length>\d+)\s*(?:,\s*(?<scale>\d+)\s*)?\))?\s*(?:NULLIF\s*\(\s*(?<nullAt>\d+)\s*\)\s*=\s*'\?'\s*)?(?<next>[,)])/;

const SIZES: Record<string, number> = { SMALLINT: 2, INTEGER: 4, BIGINT: 8, VARCHAR: 2, VARBINARY: 2 };
const WITH_A_LENGTH = /^(CHAR( MIXED)?|BINARY|(DATE|TIME|TIMESTAMP) EXTERNAL)$/;

/** From the LOAD statement that DSNTIAUL writes. Whatever is not understood is an error, and never left out. */
export function fieldsOf(statement: string): Field[] {
  const fields: Field[] = [];
  let rest = statement.slice(statement.indexOf("(", statement.indexOf("TABLE")) + 1).replace(/\s+/g, " ");
  for (;;) {
    const match = FIELD.exec(rest);
    if (!match?.groups)
      throw new InputError(`DSNTIAUL's LOAD statement is not understood at "${rest.slice(0, 80).trim()}"`);
    const { name: written = "", start, end, type = "", length, scale, nullAt, next } = match.groups;
    const name = written.startsWith('"') ? written.slice(1, -1).replaceAll('""', '"') : written;
    const size = sizeOf(type, Number(length), Number(end) - Number(start) + 1);
    if (!size) {
      throw new InputError(
        `column ${name || fields.length + 1} is of type ${type}. Convert it in the query, with VARCHAR()`,
      );
    }
    fields.push({
      name,
      type: type.split(" ")[0] as string,
      offset: Number(start) - 1,
      size,
      scale: scale === undefined ? undefined : Number(scale),
      nullAt: nullAt === undefined ? undefined : Number(nullAt) - 1,
    });
    if (next === ")") return fields;
    rest = rest.slice(match[0].length);
  }
}

function sizeOf(type: string, length: number, span: number): number | undefined {
  if (WITH_A_LENGTH.test(type)) return length;
  if (/^DECIMAL( PACKED)?$/.test(type)) return span || (length ? (length >> 1) + 1 : undefined);
  if (type === "FLOAT") return length <= 21 ? 4 : 8;
  return SIZES[type.replace(/ MIXED$/, "")];
}
