import { rmSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { REQUESTS } from "../../lib/datasets/catalog.ts";
import { modelSource, startObserver } from "../support/datasets.ts";
import { converted, GRID, las, PARKS, PARKS_DATASETS, parksAs, zstdTiff } from "../support/datasets-geo.ts";
import { zip } from "../support/datasets-zip.ts";
import { folderWith, writeFiles } from "../support/project.ts";

const DATASETS = {
  ...Object.fromEntries(PARKS_DATASETS.map((name) => [name, () => parksAs(name)])),
  "indexed.fgb": () => converted("indexed.fgb", PARKS),
  "parks.kmz": async () => ({ "parks.kmz": zip(await parksAs("parks.kml")) }),
  "dem.tif": () => converted("dem.tif", GRID, ["-a_srs", "EPSG:2154", "-co", "COMPRESS=DEFLATE"]),
  "zstd.tif": () => ({ "zstd.tif": zstdTiff([1, 2, 9]) }),
  "a.las": () => ({ "a.las": las(9, { minor: 4 }) }),
  "a.laz": () => ({ "a.laz": las(9, { compressed: true }) }),
};
const SOURCES = REQUESTS.filter(({ sourceType }) => sourceType === "datafile").map(({ name }) =>
  modelSource(name, name === "attributeValue" ? { requestParams: "share 4" } : {}),
);
/** No record depends on them. */
const AUXILIARY = /\.(cpg|prj|spx|atx|gdbindexes)$|\/(gdb|timestamps)$/;

test.each(Object.keys(DATASETS))("no request answers from %s with any of its files cut or missing", async (dataset) => {
  const files = await DATASETS[dataset]();
  const folder = folderWith(files);
  const observer = startObserver();
  const observe = (sources) => observer.observe(path.join(folder, dataset), sources);
  const whole = await observe(SOURCES);
  const answered = SOURCES.filter((_, index) => "value" in whole[index]);
  expect(answered.length).toBeGreaterThan(4);

  for (const [name, bytes] of Object.entries(files).filter(([file]) => !AUXILIARY.test(file))) {
    // A table's last byte, a MIF's last styles and the line end after a document hold no data.
    const needed = bytes
      .toString("latin1")
      .replace(/(\s+(Pen|Brush) \(.*\))*\s*$|.$/s, (end) =>
        /\.(dbf|dat|mif|gml|xsd|kml|tab)$/.test(name) ? "" : end,
      ).length;
    const cuts = [0, 0.1, 0.3, 0.5, 0.75, 0.9].map((share) => Math.floor(needed * share));
    for (const cut of [...cuts, needed - 1]) {
      writeFiles(folder, { [name]: bytes.subarray(0, cut) });
      for (const [index, observation] of (await observe(answered)).entries()) {
        const about = `${answered[index].request} with ${name} cut at ${cut} of ${bytes.length}`;
        expect(observation.error ?? observation.value, about).toMatch(/^as\/written: (?!the reader failed)/);
      }
    }
    if (name !== dataset && !name.endsWith(".xsd")) {
      rmSync(path.join(folder, name));
      for (const observation of await observe(answered)) expect(observation.error, name).toContain("missing");
    }
    writeFiles(folder, { [name]: bytes });
  }
});

test.each(["parks.mif", "parks.mid", "parks.fgb"])("%s cut between two features is an error", async (name) => {
  const dataset = name.replace("mid", "mif");
  const files = await parksAs(dataset);
  const folder = folderWith(files);
  const observer = startObserver();
  const text = files[name].toString("latin1");
  const lineEnds = [...text.slice(0, name === dataset ? text.lastIndexOf("Pen") - 6 : -1).matchAll(/\n/g)].map(
    ({ index }) => index + 1,
  );
  const featureEnds = [];
  for (let at = 8; name.endsWith("fgb") && at < text.length; at += 4 + files[name].readUInt32LE(at))
    featureEnds.push(at);
  for (const cut of name.endsWith("fgb") ? featureEnds : lineEnds) {
    writeFiles(folder, { [name]: files[name].subarray(0, cut) });
    expect(
      (await observer.observe(path.join(folder, dataset), [modelSource("featuresCount")]))[0],
      `cut at ${cut}`,
    ).toHaveProperty("error");
  }
});
