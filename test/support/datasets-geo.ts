import { withPointers, withStrings } from "../../lib/datasets/gdal-module.ts";
import { hole, square } from "./datasets-shapefile.ts";
import { writtenByGdal } from "./gdal.ts";

export const asking = (request) => (dataset, requestparams, more) => ({
  type: "datafile",
  dataset,
  request,
  requestparams,
  ...more,
});

export const inFolder = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, body]) => [`${folder}/${name}`, body]));

/** Features are [the text of the properties, a geometry type, coordinates]. */
export const geojson = (features, members = "") =>
  `{"type":"FeatureCollection",${members}"features":[\n${features
    .map(
      ([properties, type, coordinates]) =>
        `{"type":"Feature","properties":${properties},"geometry":${JSON.stringify(type ? { type, coordinates } : null)}}`,
    )
    .join(",\n")}\n]}`;

const BOW_TIE = [
  [20, 20],
  [22, 22],
  [22, 20],
  [20, 22],
  [20, 20],
];

/** A polygon, a donut, an aggregate and an invalid polygon. */
export const PARKS = geojson(
  [
    ['{"name":"Forêt","code":"007","big":9007199254740993,"share":0.30000000000000004}', "Polygon", [square(1, 2, 3)]],
    ['{"name":"Lake","code":"8","big":2,"share":null}', "Polygon", [square(0, 0, 9), hole(1, 1, 1)]],
    ['{"name":"Isles","code":"9","big":3,"share":2.5}', "MultiPolygon", [[square(10, 10, 1)], [square(12, 12, 1)]]],
    ['{"name":"Knot","code":"10","big":4,"share":125}', "Polygon", [BOW_TIE]],
  ],
  '"name":"parks",',
);

/** The files that GDAL writes from this GeoJSON or ASCII grid, by name. `args` are ogr2ogr's or gdal_translate's. */
export const converted = (name, source, args = []) =>
  writtenByGdal(({ gdal, call, folder }) => {
    gdal.FS.writeFile(`${folder}.source`, source);
    const dataset = call("GDALOpenEx", `${folder}.source`, 0, 0, 0, 0);
    const tool = /\.tif$/i.test(name) ? "GDALTranslate" : "GDALVectorTranslate";
    const options = withStrings(gdal, args, (array) => call(`${tool}OptionsNew`, array, 0));
    const written =
      tool === "GDALTranslate"
        ? call(tool, `${folder}/${name}`, dataset, options, 0)
        : withPointers(gdal, [dataset], (sources) => call(tool, `${folder}/${name}`, 0, 1, sources, options, 0));
    for (const handle of [written, dataset]) call("GDALClose", handle);
    const inside = name.endsWith(".gdb") ? `${name}/` : "";
    const names = gdal.FS.readdir(`${folder}/${inside}`).filter((file) => !file.startsWith("."));
    return Object.fromEntries(
      names.map((file) => [inside + file, Buffer.from(gdal.FS.readFile(`${folder}/${inside}${file}`))]),
    );
  });

const WRITING = {
  "parks.gpkg": [],
  "parks.gdb": ["-f", "OpenFileGDB", "-nlt", "MULTIPOLYGON"],
  "parks.gml": [],
  "parks.fgb": ["-lco", "SPATIAL_INDEX=NO"],
  "parks.tab": ["-lco", "ENCODING=CP1252"],
  "parks.mif": ["-lco", "ENCODING=CP1252"],
  "parks.kml": ["-f", "KML", "-dsco", "NameField=none"],
  "parks.shp": ["-lco", "ENCODING=UTF-8"],
  "parks.sqlite": ["-dsco", "SPATIALITE=YES", "-dsco", "INIT_WITH_EPSG=NO"],
};

export const PARKS_DATASETS = ["parks.geojson", ...Object.keys(WRITING)];

export const parksAs = async (name) =>
  name === "parks.geojson" ? { [name]: Buffer.from(PARKS) } : converted(name, PARKS, WRITING[name]);

export const GRID = "ncols 3\nnrows 2\nxllcorner 100\nyllcorner 200\ncellsize 10\nNODATA_value -9\n2 4 -9\n4 6 -9\n";

/** One row of bytes in a TIFF, as a Zstandard frame of one raw block. */
export function zstdTiff(cells) {
  const frame = Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0x20, cells.length, (cells.length << 3) | 1, 0, 0, ...cells]);
  const tags = { 256: cells.length, 257: 1, 258: 8, 259: 50000, 262: 1, 273: 8, 277: 1, 278: 1, 279: frame.length };
  const entries = Object.entries(tags).flatMap(([tag, value]) => [Number(tag), 3, 1, 0, value, 0]);
  const shorts = (values) => Buffer.from(Uint16Array.from(values).buffer);
  return Buffer.concat([
    shorts([0x4949, 42, 8 + frame.length, 0]),
    frame,
    shorts([entries.length / 6, ...entries, 0, 0]),
  ]);
}

/** LAS 1.2 or 1.4 in EPSG:2154. Where it is compressed, the points are filler before a table of chunks. */
export function las(points, { minor = 2, compressed = false } = {}) {
  const header = Buffer.alloc(minor === 4 ? 375 : 227);
  const record = Buffer.alloc(54 + 16);
  record.write("LASF_Projection", 2);
  record.set(Buffer.from(Uint16Array.of(34735, 16).buffer), 18);
  record.set(Buffer.from(Uint16Array.of(1, 1, 0, 1, 3072, 0, 1, 2154).buffer), 54);
  const start = header.length + record.length;
  header.write("LASF");
  header.set([1, minor], 24);
  header.writeUInt16LE(header.length, 94);
  header.writeUInt32LE(start, 96);
  header.writeUInt32LE(1, 100);
  header.set([compressed ? 0x80 : 0, 20], 104);
  header.writeUInt32LE(points, minor === 4 ? 247 : 107);
  header.set(Buffer.from(Float64Array.of(30.5, 10, 40, 20).buffer), 179);
  const body = Buffer.alloc(20 * points + (compressed ? 8 : 0), compressed ? 0 : 1);
  if (compressed) body.writeUInt32LE(start + 20 * points);
  if (compressed) body.writeUInt32LE(1, body.length - 4);
  return Buffer.concat([header, record, body]);
}
