import path from "node:path";
import type { Heading } from "../../checks/contents.ts";
import { formatOfFile } from "../../datasets/catalog.ts";
import { InputError } from "../../errors.ts";
import type { Drafting, Element, Input, Kind } from "../draft.ts";
import { check, pathFrom, sameValue, stemOf } from "../elements.ts";
import { keyOf } from "../key.ts";

const BY_CHECKSUM = "Its contents are held by a checksum. If the file records when it was made, remove this check.";

export const dataset: Kind = async (input, drafting) => {
  const layers = await layersOf(input, drafting);
  if (!layers) return undefined;
  const name = path.basename(input.file);
  const same = (what: string, request: string, comment?: string): Promise<Element> =>
    sameValue(input, drafting, `${name} keeps its ${what}`, { type: "datafile", request }, comment);
  const isSeveral = layers.length !== 1;
  const checks = isSeveral || holdsLayers(input) ? [await same("layers", "layerNames()")] : [];
  for (const layer of layers) {
    if (isRaster(layer)) checks.push(await same("size", "rasterSize()"));
    else checks.push(...(await layerChecks(input, drafting, layer, isSeveral)));
  }
  if (layers.some((layer) => layer.headerOnly || isRaster(layer)))
    checks.push(await same("bytes", "checksum()", BY_CHECKSUM));
  return { checks };
};

/** A file of one layer is named after it, and cannot gain another. */
function holdsLayers({ file, isFolder }: Input): boolean {
  return isFolder || /^(SPATIALITE|OGCGEOPACKAGE|XLSXR|ACAD|ZIP)$/.test(formatOfFile(file)?.name ?? "ZIP");
}

/** Nothing for a file that no reader knows. A dataset that is damaged is an error. */
async function layersOf(input: Input, { contents }: Drafting): Promise<Heading[] | undefined> {
  const layers: Heading[] = [];
  try {
    for await (const part of contents({ dataset: input.given }, { overview: true, limit: 1 })) {
      if ("heading" in part) layers.push(part.heading);
    }
    return layers;
  } catch (error) {
    const isUnknown = error instanceof InputError && error.message.includes("its format is not recognized");
    if (isUnknown && !input.isFolder) return undefined;
    throw error;
  }
}

async function layerChecks(input: Input, drafting: Drafting, heading: Heading, isSeveral: boolean): Promise<Element[]> {
  const layer = isSeveral ? heading.name : undefined;
  const name = [path.basename(input.file), layer].filter(Boolean).join(": ");
  const same = (what: string, request: string): Promise<Element> =>
    sameValue(input, drafting, `${name} ${what}`, { type: "datafile", layer, request });
  if (heading.count === 0) {
    drafting.note(`${name} has no records, so the scenario expects none.`);
    return [await same("stays empty", "featuresCount()")];
  }
  if (heading.headerOnly) return [await same("keeps its count", "featuresCount()")];

  const key = await keyOf(drafting.contents({ dataset: input.given, layer }, { overview: false }));
  const baseline = drafting.baseline([stemOf(input), layer].filter(Boolean).join("-"), ".csv");
  const source = { type: "datafile", dataset: pathFrom(drafting.folder, input.file), layer };
  const compare = { name: "compare", attributes: { baseline, key, pair: key === undefined ? "any" : undefined } };
  const comment =
    key === undefined
      ? 'No one column tells the records apart, so a change shows as one missing and one extra. If several do, say key="a,b".'
      : `Records pair by ${key}, which is unique and never null.`;
  return [check(`${name} keeps its records`, source, compare, comment)];
}

function isRaster({ facts = [] }: Heading): boolean {
  return facts.some(([name]) => name === "raster size");
}
