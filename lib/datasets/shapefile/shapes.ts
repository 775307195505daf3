import { InputError } from "../../errors.ts";
import type { FmeGeometry } from "../dataset.ts";
import { ByteWindow, type FileBytes, openBytes, slice } from "../file-bytes.ts";
import type { DatasetFile } from "../input.ts";
import type { Table } from "./dbf.ts";
import { geometryOf, SHAPE_TYPES } from "./geometry.ts";

const FILE_CODE = 9994;
const HEADER_BYTES = 100;
const ENTRY_BYTES = 8;

export interface Shape {
  /** Holds the shape's content only until the next shape is read. */
  view: DataView;
  at: number;
  length: number;
  geometry: FmeGeometry;
}

/** The shapes of the live records. To reach the end proves that the .shp, its index and its table belong together. */
export function* shapesOf(shp: DatasetFile, shx: DatasetFile, table: Table): Generator<Shape> {
  const [shapeBytes, indexBytes] = [openBytes(shp.path), openBytes(shx.path)];
  try {
    const { type, end } = headerOf(shp, shapeBytes);
    const total = (headerOf(shx, indexBytes).end - HEADER_BYTES) / ENTRY_BYTES;
    const mismatch = `${shx.name} does not match ${shp.name}`;
    if (!Number.isInteger(total)) throw new InputError(`${shx.name} is damaged: it ends within an entry`);
    if (total !== table.storedRecords) {
      throw new InputError(
        `${shx.name} lists ${total} shapes, but ${table.file.name} has ${table.storedRecords} records`,
      );
    }

    const [shapes, index] = [new ByteWindow(shapeBytes), new ByteWindow(indexBytes)];
    let reached = HEADER_BYTES;
    for (let record = 0; record < total; record++) {
      const entry = index.reach(HEADER_BYTES + record * ENTRY_BYTES, ENTRY_BYTES);
      const position = 2 * index.view.getUint32(entry);
      const length = 2 * index.view.getUint32(entry + 4);
      const next = position + ENTRY_BYTES + length;
      if (position < HEADER_BYTES || next > end) throw new InputError(`${mismatch} at shape ${record + 1}`);
      const at = shapes.reach(position, ENTRY_BYTES + length);
      if (2 * shapes.view.getUint32(at + 4) !== length) throw new InputError(`${mismatch} at shape ${record + 1}`);
      const geometry = geometryOf(shapes.view, at + ENTRY_BYTES, length, type);
      if (geometry === undefined) throw new InputError(`${shp.name} is damaged at shape ${record + 1}`);
      if (!table.deleted.has(record)) yield { view: shapes.view, at: at + ENTRY_BYTES, length, geometry };
      if (next > reached) reached = next;
    }
    if (holdsFurtherShape(shapeBytes, reached, total)) throw new InputError(`${mismatch}, which has more shapes`);
  } finally {
    shapeBytes.close();
    indexBytes.close();
  }
}

function headerOf(file: DatasetFile, bytes: FileBytes): { type: number; end: number } {
  const head = slice(bytes, 0, HEADER_BYTES);
  if (head.length < 4 || head.readInt32BE(0) !== FILE_CODE)
    throw new InputError(`${file.name} does not begin as a shapefile does`);
  if (head.length < HEADER_BYTES) throw new InputError(`${file.name} is truncated within its header`);
  const [type, end] = [head.readInt32LE(32), 2 * head.readUInt32BE(24)];
  if (!SHAPE_TYPES.includes(type) || end < HEADER_BYTES) throw new InputError(`${file.name} has a damaged header`);
  if (bytes.size < end) throw new InputError(`${file.name} is truncated: it has ${bytes.size} of its ${end} bytes`);
  return { type, end };
}

/** An edit in place can leave unused bytes after the last shape. The next shape's number there means an unfinished write. */
function holdsFurtherShape(bytes: FileBytes, position: number, total: number): boolean {
  const rest = slice(bytes, position, ENTRY_BYTES);
  return rest.length === ENTRY_BYTES && rest.readUInt32BE(0) === total + 1;
}
