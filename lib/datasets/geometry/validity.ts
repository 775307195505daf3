import { rm, writeFile } from "node:fs/promises";
import path from "node:path";
import type { Layer } from "../dataset.ts";
import { openWithGdal } from "../gdal.ts";
import type { DatasetInput } from "../input.ts";
import { inspectWkb } from "./read-wkb.ts";

// IsValid gives -1 for what GEOS cannot even take in.
const QUERY = "SELECT count(*) AS invalid FROM geometries WHERE IsValid(geometry) IS NOT 1";

/** By the OGC's rules, as GEOS applies them. Null and empty geometries are not judged. */
export async function countInvalid(input: DatasetInput, layer: Layer): Promise<number> {
  const lines = async function* (): AsyncGenerator<string> {
    // GDAL takes hexadecimal WKB in a column of this name, and a file of one column for no CSV.
    yield "WKT,unused\n";
    for await (const { rows } of layer.scan([], { geometry: true })) {
      yield rows.map(([wkb]) => (wkb && inspectWkb(wkb) !== "fme_undefined" ? `${wkb},\n` : "")).join("");
    }
  };
  const file = path.join(input.scratchFolder(), "geometries.csv");
  await writeFile(file, lines());
  const own = input.nested(file);
  try {
    const open = ["MAX_LINE_SIZE=-1", "KEEP_GEOM_COLUMNS=NO"];
    const gdal = await openWithGdal(own, [["geometries.csv", own.bytesOf(file)]], "CSV", { open });
    const answer = gdal.translate(["-f", "CSV", "-dialect", "SQLite", "-sql", QUERY], ".csv").toString();
    return Number(/\d+/.exec(answer)?.[0]);
  } finally {
    own.close();
    await rm(file);
  }
}
