import { createHash } from "node:crypto";
import { test } from "vitest";
import { count, errorWith, expectObserved, value } from "../support/datasets.ts";
import { asking, converted, GRID, las, zstdTiff } from "../support/datasets-geo.ts";
import { places } from "../support/datasets-shapefile.ts";
import { sqlite } from "../support/datasets-sqlite.ts";
import { zip } from "../support/datasets-zip.ts";

const [size, statistics, extent, system, invalid, checksum] = [
  "rasterSize()",
  "bandStatistics()",
  "extent()",
  "coordinateSystem()",
  "invalidGeometryCount()",
  "checksum()",
].map(asking);
const LAMBERT =
  'PROJCS["RGF_1993_Lambert_93",GEOGCS["GCS_RGF_1993",DATUM["D_RGF_1993",SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Lambert_Conformal_Conic"],PARAMETER["False_Easting",700000.0],PARAMETER["False_Northing",6600000.0],PARAMETER["Central_Meridian",3.0],PARAMETER["Standard_Parallel_1",49.0],PARAMETER["Standard_Parallel_2",44.0],PARAMETER["Latitude_Of_Origin",46.5],UNIT["Meter",1.0]]';
/** The cells 2.5, NaN and 4.5, as gdalwarp writes them with COMPRESS=LERC_ZSTD. */
const LERC_TIFF = `
SUkqAAgAAAAPAAABAwABAAAAAwAAAAEBAwABAAAAAQAAAAIBAwABAAAAIAAAAAMBAwABAAAAR4gAAAYBAwABAAAAAQAAABEBBAAB
AAAAEgEAABUBAwABAAAAAQAAABYBAwABAAAAAQAAABcBBAABAAAAVAAAABwBAwABAAAAAQAAAFMBAwABAAAAAwAAAA6DDAADAAAA
ygAAAIKEDAAGAAAA4gAAAIGkAgAEAAAAbmFuAPLFBAACAAAAwgAAAAAAAAAEAAAAAgAAAAAAAAAAAPA/AAAAAAAA8D8AAAAAAAAA
AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA8D8AAAAAAAAAACi1L/0gXF0CANQDTGVyYzIgBAAAALP9g4QB
AAAAAwAAAAIAAAAIAAAAXAAAAAYABEASQAW/AIAAACBAAACQQAEAACBAAACQQAQAU4mxMmA4VBaUJg==
`;

test("a raster gives its size, place and statistics, without the cells that hold no data", async () => {
  const files = {
    ...(await converted("dem.tif", GRID, ["-a_srs", "EPSG:2154", "-co", "COMPRESS=LZW", "-co", "TILED=YES"])),
    ...(await converted("point.tif", GRID, [
      "-a_srs",
      "EPSG:4326",
      "-mo",
      "AREA_OR_POINT=Point",
      "-co",
      "BIGTIFF=YES",
    ])),
    ...(await converted("two.tif", GRID.replace("\n2 ", "\n0.1 "), ["-b", "1", "-b", "1"])),
    ...(await converted("world.tif", GRID, ["-co", "PROFILE=BASELINE", "-co", "TFW=YES"])),
    "lerc.tif": Buffer.from(LERC_TIFF, "base64"),
    "zstd.tif": zstdTiff([1, 2, 9]),
  };
  await expectObserved(files, [
    [size("dem.tif"), "3x2"],
    [size("two.tif", "bands"), "2"],
    [size("dem.tif", "depth"), errorWith("width, height, bands")],
    [statistics("dem.tif"), `min:2|max:6|mean:4|stddev:${Math.SQRT2}|count:4|nodata:2`],
    [statistics("two.tif", "min, 2"), "0.1"],
    [statistics("two.tif", "mean"), errorWith("a band from 1 to 2")],
    [statistics("dem.tif", "2"), errorWith("a band from 1 to 1")],
    [statistics("lerc.tif"), "min:2.5|max:4.5|mean:3.5|stddev:1|count:2|nodata:1"],
    [statistics("zstd.tif", "mean"), "4"],
    ...["dem.tif", "point.tif", "world.tif"].map((file) => [extent(file), "100 200 130 220"]),
    [extent("zstd.tif"), errorWith("no georeference")],
    [system("dem.tif"), "EPSG:2154"],
    [system("world.tif"), null],
    [count("dem.tif"), "1"],
    [invalid("dem.tif"), errorWith("a raster has no records")],
  ]);
});

test("a point cloud gives what its header says, and refuses the rest", async () => {
  const files = { "a.las": las(5), "b.LAS": las(5, { minor: 4 }), "c.laz": las(5, { compressed: true }) };
  await expectObserved({ ...files, "more.las": Buffer.concat([las(0), Buffer.alloc(40)]) }, [
    ...Object.keys(files).flatMap((file) => [
      [count(file), "5"],
      [extent(file), "10 20 30.5 40"],
      [system(file), "EPSG:2154"],
    ]),
    [value("a.las", "x 1"), errorWith("only the header")],
    [count("more.las"), errorWith("more than the 0 points")],
  ]);
});

test("a coordinate system is its code, and a function that makes no sense for the data is an error", async () => {
  const files = {
    ...places("both/lambert", ["a", "b"]),
    "both/lambert.prj": LAMBERT,
    ...places("both/none", ["a"]),
    ...places("own", ["a"]),
    "own.prj": LAMBERT.replace("RGF_1993_Lambert_93", "Site_grid").replace("700000.0", "5.0"),
    ...places("cut", ["a"]),
    "cut.prj": LAMBERT.slice(0, 200),
    ...(await sqlite("plain.sqlite", ["CREATE TABLE t(n)"])),
  };
  await expectObserved(files, [
    [system("both", "lambert"), "EPSG:2154"],
    [system("both", "none"), null],
    [system("both"), errorWith("different coordinate systems")],
    [extent("both"), errorWith("different coordinate systems")],
    [extent("both", "ymax, lambert"), "1"],
    [extent("both", "xmin ymax"), errorWith("both xmin and ymax")],
    [system("own.shp"), "Site_grid"],
    [system("cut.shp"), errorWith("cut.prj is damaged")],
    [invalid("both"), "0"],
    ...[extent, system, invalid].map((request) => [
      request("plain.sqlite"),
      errorWith("needs geometry, and there is none in t"),
    ]),
    ...[size, statistics].map((request) => [request("own.shp"), errorWith("needs a raster")]),
  ]);
});

test("a checksum covers a file's bytes, or all the files of a dataset", async () => {
  const digest = (content, algorithm = "sha256") => createHash(algorithm).update(content).digest("hex");
  const towns = places("towns", ["a"]);
  const listing = Object.keys(towns)
    .sort()
    .map((name) => `${digest(towns[name])}  ${name}\n`)
    .join("");
  const asFile = { type: "file" };
  await expectObserved({ ...towns, "towns.zip": zip(towns), "abc.bin": "abc", "a.las": las(1), "sub/x": "" }, [
    [checksum("abc.bin", undefined, asFile), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"],
    [checksum("abc.bin", "MD5", asFile), "900150983cd24fb0d6963f7d28e17f72"],
    [{ ...asFile, dataset: "abc.bin", request: "fileSize()" }, "3"],
    [checksum("abc.bin", "crc", asFile), errorWith("abc.bin: requestparams may be one of sha256")],
    [checksum("sub", undefined, asFile), errorWith("is a folder")],
    [checksum("a.las", "SHA-1"), digest(las(1), "sha1")],
    [checksum("towns.shp"), digest(listing)],
    [checksum("towns.zip"), digest(listing)],
  ]);
});
