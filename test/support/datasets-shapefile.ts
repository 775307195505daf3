export const SHAPE = { point: 1, line: 3, polygon: 5, multipoint: 8, pointZ: 11 };

/** A clockwise ring, which in a shapefile is an outer one. */
export const square = (x, y, side) => [
  [x, y],
  [x, y + side],
  [x + side, y + side],
  [x + side, y],
  [x, y],
];
export const hole = (x, y, side) => square(x, y, side).reverse();

const pack =
  (bytes, method) =>
  (...values) => {
    const buffer = Buffer.alloc(bytes * values.length);
    for (const [index, value] of values.entries()) buffer[method](value, bytes * index);
    return buffer;
  };
const [little, big, doubles] = [pack(4, "writeInt32LE"), pack(4, "writeInt32BE"), pack(8, "writeDoubleLE")];

/**
 * The files of a shapefile, by name. A shape is null, a point, or a list of parts. Fields are
 * [name, type, width, decimals], and values are text or bytes, stored as they are given.
 */
export function shapefile(stem, { type = SHAPE.point, shapes, rows, ...table } = {}) {
  shapes ??= rows.map((_, index) => [index, index]);
  rows ??= shapes.map((_, index) => [String(index + 1)]);
  const contents = shapes.map((shape) => contentOf(type, shape));
  const records = contents.map((content, index) => Buffer.concat([big(index + 1, content.length / 2), content]));
  let position = 100;
  const entries = records.map((record) => {
    position += record.length;
    return big((position - record.length) / 2, record.length / 2 - 4);
  });
  const withHeader = (parts) => {
    const body = Buffer.concat(parts);
    return Buffer.concat([big(9994, 0, 0, 0, 0, 0, 50 + body.length / 2), little(1000, type), Buffer.alloc(64), body]);
  };
  return {
    [`${stem}.shp`]: withHeader(records),
    [`${stem}.shx`]: withHeader(entries),
    [`${stem}.dbf`]: dbf(rows, table),
  };
}

/** A point shapefile with one attribute, `name`. */
export const places = (stem, names, options = {}) =>
  shapefile(stem, { fields: [["name", "C", 30]], rows: names.map((name) => [name]), ...options });

function contentOf(type, shape) {
  if (shape === null) return little(0);
  if (type % 10 === SHAPE.point) return Buffer.concat([little(type), doubles(...shape)]);
  const points = shape.flat();
  const starts = shape.map((_, index) => shape.slice(0, index).flat().length);
  const counts = type === SHAPE.multipoint ? [points.length] : [shape.length, points.length, ...starts];
  return Buffer.concat([little(type), Buffer.alloc(32), little(...counts), doubles(...points.flat())]);
}

function dbf(rows, { fields = [["id", "N", 9]], deleted = [], languageByte = 0 }) {
  const header = Buffer.alloc(33 + 32 * fields.length);
  header[0] = 3;
  header.writeUInt32LE(rows.length, 4);
  header.writeUInt16LE(header.length, 8);
  header.writeUInt16LE(
    fields.reduce((sum, [, , width]) => sum + width, 1),
    10,
  );
  header[29] = languageByte;
  for (const [index, [name, type, width, decimals = 0]] of fields.entries()) {
    header.write(name, 32 + 32 * index);
    header.write(type, 43 + 32 * index);
    header.set([width, decimals], 48 + 32 * index);
  }
  header[header.length - 1] = 0x0d;
  const padded = (value, width) => Buffer.concat([Buffer.from(value), Buffer.alloc(width, " ")], width);
  const records = rows.flatMap((row, index) => [
    Buffer.from(deleted.includes(index) ? "*" : " "),
    ...row.map((value, column) => padded(value, fields[column][2])),
  ]);
  return Buffer.concat([header, ...records, Buffer.from([0x1a])]);
}
