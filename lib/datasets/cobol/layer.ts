import type { TypedShape } from "../../cobol/choose-type.ts";
import { isNumber } from "../../cobol/codec/decode.ts";
import type { Dialect } from "../../cobol/codec/dialect.ts";
import { roomFor } from "../../cobol/codec/speller.ts";
import { hexLiteral } from "../../cobol/hex.ts";
import { InvalidData, type RecordView } from "../../cobol/record.ts";
import type { Field } from "../../cobol/shape.ts";
import { InputError } from "../../errors.ts";
import type { Attribute, CsvRows, Layer, Records, Value } from "../dataset.ts";
import type { FileBytes } from "../file-bytes.ts";
import type { ReadOptions } from "../read-options.ts";
import { Cells, type Column, MAY_BE_INACTIVE, NULL } from "./cells.ts";
import { CsvRowWriter } from "./csv-rows.ts";
import { DEFAULT_ENCODING, type Description } from "./description.ts";
import { type Visit, visitRecords } from "./records.ts";

const GUESSED = `It was read as ${DEFAULT_ENCODING}. Set encoding on the source, since code pages differ in characters such as [ and ].`;

/** The records of one type. */
export function cobolLayer(file: FileBytes, description: Description, type: TypedShape, options: ReadOptions): Layer {
  const { dialect } = description;
  const { fields } = type.shape;
  const columns = new Map<string, Column>();
  for (const field of fields) {
    columns.set(field.name, { field, asBytes: false }).set(bytesName(field), { field, asBytes: true });
  }
  const columnsOf = (names: string[]): Column[] => names.map((name) => columns.get(name) as Column);
  const visit = (each: Visit): Generator<void> => visitRecords(file, description, type, each);
  const guessed = options.encoding === undefined ? [GUESSED] : [];
  const out = Buffer.allocUnsafe(roomFor(description.longest));

  // A count must not vouch for a file that the copybook does not describe.
  let counted: number | undefined;
  const count = (): number => {
    if (counted !== undefined) return counted;
    const doubtful = fields.filter((field) => canBeInvalid(field, dialect));
    const cells = new Cells(columnsOf(doubtful.map(({ name }) => name)), dialect);
    let total = 0;
    Array.from(
      visit((view, number) => {
        for (let column = 0; column < doubtful.length; column++) cells.spell(view, number, column, out, 0);
        total++;
      }),
    );
    counted = total;
    return total;
  };

  return {
    name: type.name,
    attributes: async () => fields.map((field) => attributeOf(field, dialect)),
    count: async () => count(),
    geometryCounts: async () => ({ fme_undefined: count() }),
    async records(names, skip, limit): Promise<Records> {
      const wanted = columnsOf(names);
      const rows: Value[][] = [];
      let passed = 0;
      Array.from(
        visit((view) => {
          if (passed++ < skip || rows.length >= limit) return;
          rows.push(wanted.map(({ field }) => loneValue(view, field, options.literalBytes)));
        }),
      );
      return { rows, warnings: guessed };
    },
    async *scan(names): AsyncGenerator<Records> {
      const cells = new Cells(columnsOf(names), dialect);
      const rows: Value[][] = [];
      const addRow: Visit = (view, number) => {
        const row = names.map((_, column) => {
          const end = cells.spell(view, number, column, out, 0);
          return end === NULL ? null : out.toString("utf8", 0, end);
        });
        rows.push(row);
      };
      for (const _ of visit(addRow)) yield { rows: rows.splice(0), warnings: [...guessed, ...cells.warnings] };
    },
    *csvRows(names): Generator<CsvRows> {
      const cells = new Cells(columnsOf(names), dialect);
      const writer = new CsvRowWriter(cells, columnsOf(names));
      for (const _ of visit((view, number) => writer.add(view, number))) {
        yield { ...writer.take(), warnings: [...guessed, ...cells.warnings] };
      }
    },
  };
}

const bytesName = ({ name }: Field): string => `x'${name}'`;

const canBeInvalid = ({ storage: { kind } }: Field, { isEbcdic }: Dialect): boolean =>
  kind !== "binary" && kind !== "pointer" && !(kind === "text" && isEbcdic);

function attributeOf(field: Field, dialect: Dialect): Attribute {
  const { name, aliases, storage } = field;
  const scale = "scale" in storage ? storage.scale : 0;
  const digits =
    "digits" in storage ? `(${Math.max(scale, storage.digits - Math.min(0, scale))},${Math.max(0, scale)})` : "";
  const type = storage.kind === "float" ? "float" : isNumber(storage, dialect) ? `decimal${digits}` : "text";
  const mayBeBytes = type !== "text" && field.overlays.length > 0;
  return { name, type, aliases, mayBeBytes, bytes: { name: bytesName(field), length: storage.size } };
}

/** A field that is asked for by itself has a value or is an error, whichever side of a REDEFINES it is on. */
function loneValue(view: RecordView, field: Field, literalBytes: number | undefined): Value {
  if (literalBytes !== undefined) {
    const { size } = field.storage;
    if (size !== literalBytes) throw new InputError(`${field.name} has ${size} bytes, and the literal ${literalBytes}`);
    const bytes = view.bytesOf(field);
    return bytes && hexLiteral(bytes);
  }
  try {
    return view.value(field);
  } catch (error) {
    throw error instanceof InvalidData && view.mayBeInactive(field)
      ? new InvalidData(`${error.message}. ${MAY_BE_INACTIVE}`)
      : error;
  }
}
