import { InputError } from "../../errors.ts";
import type { Dataset, Extent, Layer, Reader, Value } from "../dataset.ts";
import { type FileBytes, headOf, slice } from "../file-bytes.ts";
import { systemOfWkt } from "../geometry/coordinate-system.ts";
import { type DatasetInput, stemOf } from "../input.ts";
import { onlyFile } from "../parts.ts";

const [OLDEST_HEADER_BYTES, NEWEST_HEADER_BYTES] = [227, 375];
const [RECORD_HEADER_BYTES, EXTENDED_RECORD_HEADER_BYTES] = [54, 60];
const [WKT_RECORD, GEO_KEYS_RECORD] = [2112, 34735];
const [GEOGRAPHIC_KEY, PROJECTED_KEY, USER_DEFINED] = [2048, 3072, 32767];
const MAX_RECORD_BYTES = 1 << 16;
const COMPRESSED = 0x80;

const isLas = (input: DatasetInput): boolean =>
  input.kind === "file" && headOf(input.path).toString("latin1", 0, 4) === "LASF";

export const lasReader: Reader = {
  recognizes: async (input) => isLas(input),
  open: (input) => input.once("las", () => open(input)),
};

function open(input: DatasetInput): Dataset {
  const file = onlyFile(input, "LAS");
  if (!isLas(input)) throw new InputError("it is truncated, or not a LAS file");
  const bytes = input.bytesOf(file.path);
  const isNewest = whole(bytes, 0, OLDEST_HEADER_BYTES).readUInt8(25) >= 4;
  const head = whole(bytes, 0, isNewest ? NEWEST_HEADER_BYTES : OLDEST_HEADER_BYTES);
  const count = (isNewest && Number(head.readBigUInt64LE(247))) || head.readUInt32LE(107);
  const extendedAt = isNewest && head.readUInt32LE(243) > 0 ? Number(head.readBigUInt64LE(235)) : undefined;
  requirePoints(bytes, head, count, extendedAt ?? bytes.size);
  const projection = new Map([
    ...projectionRecords(bytes, head.readUInt16LE(94), head.readUInt32LE(100), false),
    ...(extendedAt === undefined ? [] : projectionRecords(bytes, extendedAt, head.readUInt32LE(243), true)),
  ]);

  const refuse = (): never => {
    throw new InputError("only the header of a point cloud is read, and not its points");
  };
  const layer: Layer = {
    name: stemOf(file.name),
    headerOnly: true,
    attributes: refuse,
    count: async () => count,
    geometryCounts: async () => ({ fme_point: count }),
    records: refuse,
    scan: refuse,
    spatial: {
      coordinateSystem: () => systemOf(input, projection),
      extent: async () =>
        count === 0 ? undefined : ([187, 203, 179, 195].map((at) => head.readDoubleLE(at)) as Extent),
    },
  };
  return { layers: [layer] };
}

function whole(bytes: FileBytes, position: number, length: number): Buffer {
  const end = position + length;
  if (end > bytes.size) throw new InputError(`it is truncated: it has ${bytes.size} bytes, and needs at least ${end}`);
  return slice(bytes, position, Math.min(length, MAX_RECORD_BYTES));
}

/** A writer that dies leaves a header that counts too few points, or no table of chunks. */
function requirePoints(bytes: FileBytes, head: Buffer, count: number, end: number): void {
  const [start, pointBytes] = [head.readUInt32LE(96), head.readUInt16LE(105)];
  if (!(head.readUInt8(104) & COMPRESSED)) {
    whole(bytes, start, count * pointBytes);
    const hasWaveforms = head.readUInt16LE(6) & 2;
    if (hasWaveforms || end - start < (count + 1) * pointBytes) return;
    throw new InputError(`it is damaged: it has more than the ${count} points that it declares`);
  }
  const pointer = (at: number): number => Number(whole(bytes, at, 8).readBigInt64LE());
  // A writer that cannot seek puts the pointer last.
  const table = pointer(start) === -1 ? pointer(bytes.size - 8) : pointer(start);
  const chunks = table >= start + 8 ? whole(bytes, table, 8) : undefined;
  if (chunks?.readUInt32LE(0) !== 0 || count > 0 !== chunks.readUInt32LE(4) > 0) {
    throw new InputError("it is truncated or damaged: its points do not end in a table of chunks");
  }
}

function* projectionRecords(
  bytes: FileBytes,
  start: number,
  count: number,
  isExtended: boolean,
): Generator<[number, Buffer]> {
  for (let [record, at] = [0, start]; record < count; record++) {
    const head = whole(bytes, at, isExtended ? EXTENDED_RECORD_HEADER_BYTES : RECORD_HEADER_BYTES);
    const length = isExtended ? Number(head.readBigUInt64LE(20)) : head.readUInt16LE(20);
    const content = whole(bytes, at + head.length, length);
    if (head.toString("latin1", 2, 17) === "LASF_Projection") yield [head.readUInt16LE(18), content];
    at += head.length + length;
  }
}

async function systemOf(input: DatasetInput, records: Map<number, Buffer>): Promise<Value> {
  const wkt = records.get(WKT_RECORD)?.toString().replaceAll("\0", "").trim();
  if (wkt) return systemOfWkt(input, wkt, "its WKT record");
  const directory = records.get(GEO_KEYS_RECORD) ?? Buffer.alloc(0);
  const keys = new Map<number, number>();
  for (let at = 8; at + 8 <= directory.length; at += 8)
    keys.set(directory.readUInt16LE(at), directory.readUInt16LE(at + 6));
  const code = keys.get(PROJECTED_KEY) ?? keys.get(GEOGRAPHIC_KEY);
  if (code === USER_DEFINED) throw new InputError("its coordinate system is user-defined, and has no code");
  return code ? `EPSG:${code}` : null;
}
