import path from "node:path";
import { expect, test } from "vitest";
import { byGeometry, count, errorWith, expectObserved, modelSource, startObserver } from "../support/datasets.ts";
import { hole, places, SHAPE, shapefile, square } from "../support/datasets-shapefile.ts";
import { numbersUpTo, spatialTable, sqlite } from "../support/datasets-sqlite.ts";
import { zip } from "../support/datasets-zip.ts";
import { folderWith, writeFiles } from "../support/project.ts";

const overwritten = (bytes, at, patch) =>
  Buffer.concat([bytes.subarray(0, at), Buffer.from(patch), bytes.subarray(at + patch.length)]);
const database = () => sqlite("d.sqlite", [`CREATE TABLE t AS ${numbersUpTo(3000)}`]);

test("a file cut at any point is an error that names the dataset as it was written", async () => {
  const shapes = shapefile("s", { type: SHAPE.polygon, shapes: [[square(0, 0, 9), hole(1, 1, 1)], [square(0, 0, 1)]] });
  const files = { ...shapes, "z.zip": zip(shapes), ...(await database()) };
  const folder = folderWith(files);
  const observer = startObserver();
  for (const [name, bytes] of Object.entries(files)) {
    const observe = async () =>
      (await observer.observe(path.join(folder, name.replace(/shx|dbf/, "shp")), [modelSource("featuresCount")]))[0];
    expect(await observe()).toHaveProperty("value");
    // A table's last byte only marks its end.
    const needed = bytes.length - (name === "s.dbf" ? 1 : 0);
    const cuts = [...Array.from({ length: 32 }, (_, index) => Math.floor((needed * index) / 32)), 50, needed - 1];
    for (const cut of cuts) {
      writeFiles(folder, { [name]: bytes.subarray(0, cut) });
      const { error } = await observe();
      expect(error, `${name} cut at ${cut}`).toMatch(/^as\/written: .*(truncated|damaged|not a|does not begin)/);
    }
    writeFiles(folder, { [name]: bytes });
  }
});

test("parts that are missing, damaged or from another dataset are errors, never counts", async () => {
  const [two, three] = [places("x", ["a", "b"]), places("x", ["a", "b", "c"])];
  const lines = shapefile("x", { type: SHAPE.line, shapes: [[square(0, 0, 1)], [square(0, 0, 1)]] });
  const shapefiles = [
    [{ "x.shp": two["x.shp"], "x.shx": two["x.shx"] }, "x.dbf is missing"],
    [{ "x.shp": two["x.shp"], "x.dbf": two["x.dbf"] }, "x.shx is missing"],
    [{ ...places("y", ["a"]), "x.shx": two["x.shx"], "x.dbf": two["x.dbf"] }, "x.shp is missing"],
    [{ ...two, "x.dbf": three["x.dbf"] }, "x.shx lists 2 shapes, but x.dbf has 3 records"],
    [{ ...two, "x.shp": three["x.shp"] }, "which has more shapes"],
    [{ ...three, "x.shp": two["x.shp"] }, "x.shx does not match x.shp at shape 3"],
    [{ ...two, "x.shp": lines["x.shp"] }, "x.shx does not match x.shp at shape 1"],
    [{ ...lines, "x.shp": overwritten(lines["x.shp"], 148, [99]) }, "x.shp is damaged at shape 1"],
    [{ ...two, "x.dbf": overwritten(three["x.dbf"], 4, [2]) }, "more than the 2 records"],
    [{ ...two, "x.shp": "<OGRVRTDataSource/>" }, "does not begin as a shapefile does"],
    [{ "notes.txt": "" }, "holds no shapefile"],
  ];
  const files = Object.fromEntries(
    shapefiles.flatMap(([parts], index) => Object.entries(parts).map(([name, body]) => [`f${index}/${name}`, body])),
  );
  await expectObserved(
    files,
    shapefiles.map(([, message], index) => [
      count(`f${index}`, undefined, { format: "SHAPEFILE" }),
      errorWith(message),
    ]),
  );
});

test("a damaged database, a harmful zip or a file of another format is an error", async () => {
  const whole = (await database())["d.sqlite"];
  const towns = places("towns", ["a"]);
  const unguarded = [
    ...spatialTable("t", "POINT", []),
    "DROP TRIGGER ggi_t_geom",
    "INSERT INTO t (geom) VALUES (x'0001')",
  ];
  const files = {
    ...towns,
    ...(await sqlite("blob.sqlite", unguarded, { spatial: true })),
    "whole.sqlite": whole,
    "page.sqlite": overwritten(whole, 3 * 4096 + 8, Buffer.alloc(64, 0xff)),
    "log.sqlite": whole,
    "log.sqlite-wal": "not a log",
    "notes.txt": "text",
    "checksum.zip": Buffer.from(zip(towns)).map((byte, at, all) =>
      at === all.indexOf("PK\x01\x02") + 16 ? ~byte : byte,
    ),
    "escape.zip": zip({ ...towns, "../outside.txt": "" }),
    "dense.zip": zip(towns, { declaredSize: 1e9 }),
    "huge.zip": zip(towns, { declaredSize: 4e9 }),
  };
  await expectObserved(files, [
    [count("page.sqlite"), errorWith("damaged")],
    [count("log.sqlite"), errorWith("-wal file is damaged")],
    [byGeometry("blob.sqlite"), errorWith("1 of its geometries cannot be read")],
    [count("whole.sqlite", undefined, { format: "SHAPEFILE" }), errorWith("not a shapefile")],
    [count("towns.shp", undefined, { format: "SQLITE3" }), errorWith("not a SQLite database")],
    [count("notes.txt"), errorWith("format is not recognized")],
    [count("checksum.zip"), errorWith("towns.shp is damaged: its checksum")],
    [count("escape.zip"), errorWith("points outside the zip")],
    [count("dense.zip"), errorWith("1000 times its size")],
    [count("huge.zip"), errorWith("more than 8 GB")],
  ]);
});
