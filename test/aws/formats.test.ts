import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { unzip } from "../../lib/datasets/zip.ts";
import { startRig } from "../rig/rig.ts";
import { byGeometry, count, value } from "../support/datasets.ts";
import { asking, inFolder, parksAs } from "../support/datasets-geo.ts";
import { folderWith, publicData } from "../support/project.ts";
import { check, rtest, scenario, script } from "../support/xml.ts";

async function fixtures() {
  const datasets = ["parks.shp", "parks.gdb", "parks.tab", "parks.mif", "parks.gml"];
  const files = {};
  for (const name of datasets) Object.assign(files, await parksAs(name));
  const cases = datasets.flatMap((name) => [
    [byGeometry(name), "parks.fme_aggregate:1|parks.fme_donut:1|parks.fme_polygon:2"],
    [value(name, "name 1"), "Forêt"],
  ]);
  const digest = createHash("sha256").update(files["parks.mid"]).digest("hex");
  cases.push(
    [asking("coordinateSystem()")("parks.shp"), "EPSG:4326"],
    [asking("checksum()")("parks.mid", undefined, { type: "file" }), digest],
  );
  return { files, cases };
}

async function published() {
  const geo = path.join(publicData, "geo");
  const loose = readdirSync(geo)
    .filter((name) => /^(DPT|Parks)\./.test(name))
    .map((name) => ({ name, path: path.join(geo, name) }));
  const all = [...loose, ...(await unzip(path.join(geo, "CommunityMap.gdb.zip"), folderWith()))];
  const cases = [
    [byGeometry("DPT.SHP"), "DPT.fme_aggregate:16|DPT.fme_donut:13|DPT.fme_polygon:67"],
    [value("DPT.SHP", "NOM_DEP 3"), "ALLIER"],
    [count("CommunityMap.gdb"), "350"],
    [value("CommunityMap.gdb", "Libraries LibraryName 1"), "Strathcona"],
    [count("Parks.tab"), "80"],
    [value("Parks.tab", "ParkName 2"), "Rosemary Brown Park"],
  ];
  return { files: Object.fromEntries(all.map((file) => [file.name, readFileSync(file.path)])), cases };
}

async function expectOnAws({ files, cases }, { hosts, folder, processes }) {
  const rig = await startRig({ hosts });
  const checks = cases.map(([source, expected]) =>
    check({ ...source, dataset: `${folder}/${source.dataset}` }, "eq", expected),
  );
  const result = await rig.run({
    ...inFolder("scenarios/geo/data", files),
    "scenarios/geo/scenario.xml": scenario(rtest("formats", { processes, checks })),
  });
  expect(result.tests[0].checks.map(({ observed, message }) => observed ?? message)).toEqual(
    cases.map(([, expected]) => expected),
  );
  expect(result.status).toBe("passed");
  expect(rig.ssm.commands).toHaveLength(processes.length);
}

describe.each([
  [
    "that a process wrote on a host",
    { folder: "result", processes: [script('require("fs").cpSync("data", "result", { recursive: true })')] },
  ],
  ["uploaded with a scenario that needs no host", { folder: "data", processes: [], hosts: [] }],
])("datasets of several files %s", (_, how) => {
  test("are read whole", async () => expectOnAws(await fixtures(), how));
  test.skipIf(!publicData)("give their publishers' answers (needs ASSAY_PUBLIC_DATA)", async () =>
    expectOnAws(await published(), how),
  );
});
