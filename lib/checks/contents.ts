import { SQL_FORMAT_NAMES } from "../datasets/catalog.ts";
import type { Attribute, Dataset, Layer, Records } from "../datasets/dataset.ts";
import { InputError } from "../errors.ts";
import type { DatafileSource } from "../scenario/model.ts";
import { scopeOf } from "./requests/layers.ts";
import { listed } from "./requests/names.ts";
import { bandStatistics } from "./requests/raster.ts";
import type { DatasetSource } from "./worker-messages.ts";

/** Each takes a pass over the cells. */
const MAX_BANDS_DESCRIBED = 4;

export interface View {
  /** Every layer with what is known of it, rather than the records of just one. */
  overview: boolean;
  /** Records of each layer. Absent for all. */
  limit?: number;
  geometry?: boolean;
}

type Fact = [name: string, value: string];

/** The start of a layer or of a query's result. Its records follow. */
export interface Heading {
  name: string;
  attributes: Attribute[];
  count?: number;
  /** Its records cannot be read, as in a point cloud. */
  headerOnly?: boolean;
  facts?: Fact[];
}

/** `choice` comes alone, where one layer is wanted and there are several. It lists them. */
export type Part =
  | { layout: string[][] }
  | { heading: Heading }
  | { records: Records }
  | { pages: string[] }
  | { onlyByName: string }
  | { choice: string };

export async function* contentsOf(dataset: Dataset, source: DatasetSource, view: View): AsyncGenerator<Part> {
  if (source.type === "database") {
    if (!dataset.scanQuery) throw new InputError(`it cannot be queried. SQL works on ${SQL_FORMAT_NAMES.join(", ")}`);
    const { columns, batches } = dataset.scanQuery(source.query, view.limit);
    yield { heading: { name: "query", attributes: columns.map((name) => ({ name, type: "" })) } };
    for await (const records of batches) yield { records };
  } else yield* layersOf(dataset, source, view);
}

async function* layersOf(dataset: Dataset, source: DatafileSource, view: View): AsyncGenerator<Part> {
  const { nameable, whole } = scopeOf(dataset, source);
  if (!view.overview && whole.length !== 1 && nameable.length > 1) {
    yield { choice: listed(nameable) };
    return;
  }
  const layers = view.overview || whole.length === 1 ? whole : nameable;
  if (view.overview) {
    if (dataset.layout) yield { layout: dataset.layout() };
    for (const pages of new Set(layers.map((layer) => layer.pages))) if (pages) yield { pages };
  }
  for (const layer of layers) {
    const own = view.overview && layer.headerOnly ? [] : await layer.attributes();
    const geometry = view.geometry === true && layer.spatial !== undefined;
    const attributes = geometry ? [...own, { name: "geometry", type: "WKB" }] : own;
    const heading: Heading = { name: layer.name, attributes };
    if (view.overview) {
      heading.count = await layer.count();
      heading.headerOnly = layer.headerOnly;
      heading.facts = [...(await spatialFacts(layer)), ...(await rasterFacts(dataset, source))];
    }
    yield { heading };
    // A raster or a point cloud has no records to list.
    if (view.overview && attributes.length === 0) continue;
    let wanted = view.limit ?? Number.POSITIVE_INFINITY;
    const names = own.map(({ name }) => name);
    for await (const { rows, warnings } of layer.scan(names, { geometry })) {
      yield { records: { rows: rows.slice(0, wanted), warnings } };
      wanted -= rows.length;
      if (wanted <= 0) break;
    }
  }
  // Such as views, which may be slow or broken and must not stand in the way of the tables.
  const others = nameable.filter((layer) => !layers.includes(layer));
  if (view.overview && others.length > 0) yield { onlyByName: listed(others) };
}

async function spatialFacts(layer: Layer): Promise<Fact[]> {
  const facts: Fact[] = [];
  if (layer.spatial) {
    const counts = Object.entries(await layer.geometryCounts()).filter(([, count]) => count > 0);
    const kinds = counts.map(([kind, count]) => `${kind} ${count}`).sort();
    if (kinds.length > 0) facts.push(["geometry", kinds.join(", ")]);
    facts.push(["coordinate system", (await layer.spatial.coordinateSystem()) ?? "not declared"]);
    const extent = await layer.spatial.extent?.();
    if (extent) facts.push(["extent", extent.join(" ")]);
  }
  return facts;
}

async function rasterFacts(dataset: Dataset, source: DatafileSource): Promise<Fact[]> {
  if (!dataset.raster) return [];
  const { width, height, bands, noData } = dataset.raster;
  const facts: Fact[] = [
    ["raster size", `${width}x${height}`],
    ["bands", String(bands)],
  ];
  if (noData !== undefined) facts.push(["no data", String(noData)]);
  for (let band = 1; band <= Math.min(bands, MAX_BANDS_DESCRIBED); band++) {
    const { value } = await bandStatistics(dataset, { ...source, requestParams: String(band) });
    facts.push([`band ${band}`, value ?? ""]);
  }
  if (bands > MAX_BANDS_DESCRIBED) facts.push(["other bands", 'shown by --request "bandStatistics()"']);
  return facts;
}
