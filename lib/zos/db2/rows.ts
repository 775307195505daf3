import { decodeHexFloat } from "../../cobol/codec/floats.ts";
import { type Column, hexOf, timeText } from "../../datasets/databases/driver.ts";
import type { Value } from "../../datasets/dataset.ts";
import { InputError } from "../../errors.ts";
import { ebcdicCharacters } from "../../text/ebcdic.ts";
import type { Field } from "./layout.ts";

const QUESTION_MARK = 0x6f;
/** What Db2 puts for a character that the code page lacks. */
const SUBSTITUTE = 0x3f;

export function columnOf({ name, type }: Field, at: number): Column {
  const kind = /INT|DECIMAL|FLOAT/.test(type) ? "number" : /DATE|TIMESTAMP/.test(type) ? "date" : "text";
  return { name: name || String(at + 1), type: kind };
}

export function rowReader(fields: Field[], encoding: string): (record: Uint8Array) => Value[] {
  const characters = ebcdicCharacters(encoding) as string;
  const textOf = (bytes: Buffer): string => {
    if (bytes.includes(SUBSTITUTE)) throw new InputError(`has a character that ${encoding} lacks. Select its HEX()`);
    return Array.from(bytes, (byte) => characters[byte]).join("");
  };
  return (record) => {
    const bytes = Buffer.from(record.buffer, record.byteOffset, record.length);
    return fields.map((field, at) => {
      try {
        if (field.nullAt !== undefined && part(bytes, field.nullAt, 1)[0] === QUESTION_MARK) return null;
        const head = part(bytes, field.offset, field.size);
        const end = field.nullAt ?? fields[at + 1]?.offset;
        const isVarying = field.type.startsWith("VAR");
        const own = isVarying ? part(bytes.subarray(0, end), field.offset + head.length, head.readUInt16BE()) : head;
        return valueIn(own, field, textOf);
      } catch (error) {
        throw error instanceof InputError ? new InputError(`column ${field.name || at + 1} ${error.message}`) : error;
      }
    });
  };
}

function part(record: Buffer, offset: number, size: number): Buffer {
  if (offset + size > record.length)
    throw new InputError("was cut in the unloaded record. Select fewer or shorter columns");
  return record.subarray(offset, offset + size);
}

function valueIn(bytes: Buffer, { type, scale = 0 }: Field, textOf: (bytes: Buffer) => string): string {
  switch (type) {
    case "SMALLINT":
    case "INTEGER":
      return String(bytes.readIntBE(0, bytes.length));
    case "BIGINT":
      return String(bytes.readBigInt64BE());
    case "DECIMAL":
      return decimalOf(hexOf(bytes), scale);
    case "FLOAT":
      return decodeHexFloat(bytes);
    case "BINARY":
    case "VARBINARY":
      return hexOf(bytes);
    case "CHAR":
      return textOf(bytes).replace(/ +$/, "");
    case "VARCHAR":
      return textOf(bytes);
    default:
      return isoOf(textOf(bytes).trim());
  }
}

function decimalOf(packed: string, scale: number): string {
  if (!/^\d+[A-F]$/.test(packed)) throw new InputError(`is no packed decimal: x'${packed}'`);
  const digits = String(BigInt(packed.slice(0, -1))).padStart(scale + 1, "0");
  const sign = /[1-9].*[BD]$/.test(packed) ? "-" : "";
  return sign + (scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`);
}

/** A site chooses among ISO, JIS, EUR and USA. USA's times have no seconds, and a LOCAL format can be anything. */
function isoOf(text: string): string {
  const iso = text
    .replace(/^(\d\d)\.(\d\d)\.(\d{4})$/, "$3-$2-$1")
    .replace(/^(\d\d)\/(\d\d)\/(\d{4})$/, "$3-$1-$2")
    .replace(/^(\d{4}-\d\d-\d\d)-/, "$1 ")
    .replace(/(?<=^| )(\d\d)\.(\d\d)\.(\d\d)/, "$1:$2:$3");
  if (/^(\d{4}-\d\d-\d\d|(\d{4}-\d\d-\d\d )?\d\d:\d\d:\d\d(\.\d+)?)$/.test(iso)) return timeText(iso);
  throw new InputError(`has "${text}", in a format of the site's. Select CHAR(..., ISO)`);
}
