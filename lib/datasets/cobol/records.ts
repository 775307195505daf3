import type { TypedShape } from "../../cobol/choose-type.ts";
import { MAX_RECORD_BYTES, RecordCutter } from "../../cobol/framing.ts";
import { shownBytes } from "../../cobol/hex.ts";
import { endOf } from "../../cobol/layout.ts";
import { InvalidData, RecordView } from "../../cobol/record.ts";
import { InputError } from "../../errors.ts";
import type { FileBytes } from "../file-bytes.ts";
import type { Description } from "./description.ts";

/** Small enough to stay in the processor's cache between reading and decoding. */
const PIECE_BYTES = 256 * 1024;
const LARGEST_PIECE_BYTES = MAX_RECORD_BYTES + PIECE_BYTES;

/** `number` counts the file's records of every type, from 1. */
export type Visit = (view: RecordView, number: number) => void;

/** Visits the records of one type, and pauses after each piece of the file. Those of every type must fit. */
export function* visitRecords(
  file: FileBytes,
  description: Description,
  type: TypedShape,
  visit: Visit,
): Generator<void> {
  const { types, dialect, framing, longest } = description;
  const cutter = new RecordCutter(framing);
  const views = types.map(({ shape }) => new RecordView(shape, dialect));
  const wanted = views[types.indexOf(type)];
  const buffer = Buffer.allocUnsafe(LARGEST_PIECE_BYTES);
  const line = framing.recfm === "lines" ? Buffer.alloc(longest) : undefined;
  const isPlain = types.length === 1 && type.tests.length === 0;
  let number = 0;

  const take = (bytes: Buffer, start: number, length: number): void => {
    const view = views[isPlain ? 0 : typeOf(types, bytes, start, length)] as RecordView;
    view.open(bytes, start, length);
    // Records of one length and one layout fit alike.
    if (!isPlain || framing.recfm !== "F" || number === 1 || view.shape.tables.length > 0)
      requireFit(view, description);
    if (view === wanted) visit(view, number);
  };

  for (let [position, size, isLast] = [0, PIECE_BYTES, false]; !isLast; ) {
    const piece = buffer.subarray(0, file.read(buffer.subarray(0, size), position));
    isLast = piece.length < size;
    const { starts, lengths, used } = cutter.cut(piece, isLast);
    try {
      for (let at = 0; at < starts.length; at++) {
        const start = starts[at] as number;
        const length = lengths[at] as number;
        number++;
        if (line && length < longest) {
          line.fill(dialect.blank, piece.copy(line, 0, start, start + length));
          take(line, 0, longest);
        } else take(piece, start, length);
      }
    } catch (error) {
      throw error instanceof InvalidData ? new InputError(`record ${number}: ${error.message}`) : error;
    }
    position += used;
    size = used === 0 ? LARGEST_PIECE_BYTES : PIECE_BYTES;
    yield;
  }
}

export function typeOf(types: TypedShape[], bytes: Buffer, start: number, length: number): number {
  const index = types.findIndex(({ tests }) => tests.every((test) => test.holds(bytes, start, length)));
  if (index >= 0) return index;
  const found = types.flatMap(({ tests }) =>
    tests.map(({ item }) => {
      const held = bytes.subarray(start + item.offset, start + Math.min(length, endOf(item)));
      return `field ${item.entry.name ?? "FILLER"} at offset ${item.offset} is ${shownBytes(held)}`;
    }),
  );
  throw new InvalidData(`it is of none of the recordtypes: ${[...new Set(found)].join(", and ")}`);
}

export function requireFit(view: RecordView, { framing: { recfm }, dialect, lrecl }: Description): void {
  const { shape, bytes, start, length } = view;
  if (shape.ends.some((end) => view.shifted(end) === length)) return;
  const ends = shape.ends.map((end) => view.shifted(end));
  const [shortest, longest] = [Math.min(...ends), Math.max(...ends)];
  const rest = bytes.subarray(start + Math.min(length, longest), start + length);
  const isBlank = (): boolean =>
    rest.subarray(Math.max(0, (lrecl ?? 0) - longest)).every((byte) => byte === dialect.blank);
  // A data set of fixed records keeps their padding, however it was fetched.
  const isFull = length === lrecl || (recfm === "record" && length === endOf(shape.record));
  if (length > shortest && (recfm === "F" || isFull || (recfm === "lines" && isBlank()))) return;

  const sizes = `it has ${length} bytes, and the copybook describes ${[...new Set(ends)].join(" or ")}`;
  const cut = shape.fields.find(({ offset, storage }) => view.shifted(offset + storage.size) > length);
  if (length < longest && cut) {
    const offset = view.shifted(cut.offset);
    const held = shownBytes(bytes.subarray(start + Math.min(offset, length), start + length));
    throw new InvalidData(`${sizes}. Of field ${cut.name} at offset ${offset}, it has only ${held}`);
  }
  if (length < longest) throw new InvalidData(sizes);
  const advice = shape.tables.length > 0 && !shape.isPadded ? 'odo="padded" or lrecl' : "lrecl";
  throw new InvalidData(
    `${sizes}. At offset ${longest}, ${shownBytes(rest)} is left over. If it should be, set ${advice}`,
  );
}
