import { SaxesParser } from "saxes";
import { InputError } from "../../errors.ts";
import type { Dataset, Reader } from "../dataset.ts";
import { type DatasetInput, stemOf } from "../input.ts";
import { onlyFile } from "../parts.ts";
import { GatheredLayer } from "./gathered-layers.ts";
import { type Element, geometryOf, propertiesOf } from "./kml-placemark.ts";
import { beginsWith, xmlPieces } from "./text-pieces.ts";

const MAX_DEPTH = 100;
const MAX_LAYERS = 10_000;

export const kmlReader: Reader = {
  recognizes: async (input) =>
    input.kind === "file" && /\.xml$/i.test(input.path) && beginsWith(input.path, /<kml[\s>]/),
  open: (input, { encoding }) => input.once(`kml ${encoding}`, () => read(input, encoding)),
};

interface Container {
  name?: string;
  hasContainers?: boolean;
}

/** GDAL's own driver drops ExtendedData, which is where the attributes are. */
async function read(input: DatasetInput, encoding: string | undefined): Promise<Dataset> {
  const file = onlyFile(input, "KML");
  const layers = new Map<string, GatheredLayer>();
  const types = new Map<string | undefined, string | undefined>();
  const containers: Container[] = [];
  const open: Element[] = [];
  let placemarks = 0;

  const currentLayer = (): GatheredLayer => {
    const name = containers.findLast((container) => container.name)?.name ?? stemOf(file.name);
    const layer = layers.get(name) ?? new GatheredLayer(input);
    if (layers.set(name, layer).size > MAX_LAYERS) throw new InputError(`it has more than ${MAX_LAYERS} folders`);
    return layer;
  };
  const isContainer = (element?: Element): boolean => element?.name === "Folder" || element?.name === "Document";
  const addText = (text: string): void => {
    const element = open.at(-1);
    if (element && !isContainer(element)) element.text += text;
  };

  const parser = new SaxesParser();
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("opentag", ({ name, attributes }) => {
    const element: Element = { name: name.replace(/^.*:/, ""), line: parser.line, attributes, text: "", children: [] };
    if (open.length === 0 && !/^(kml|Document|Folder|Placemark)$/.test(element.name)) {
      throw new InputError(`it is not KML: it begins with <${name}>`);
    }
    if (element.name === "NetworkLink") {
      throw new InputError(
        `line ${parser.line} has a NetworkLink, which is not followed. Check the linked file itself`,
      );
    }
    if (element.name === "SimpleField") types.set(attributes.name, attributes.type?.replace(/^.*:/, ""));
    if (element.name === "Placemark") placemarks++;
    else if (placemarks > 0) open.at(-1)?.children.push(element);
    if (isContainer(element)) {
      for (const container of containers) container.hasContainers = true;
      containers.push({});
    }
    if (open.push(element) > MAX_DEPTH) throw new InputError(`its elements are nested more than ${MAX_DEPTH} deep`);
  });
  parser.on("closetag", () => {
    const element = open.pop() as Element;
    if (element.name === "name" && isContainer(open.at(-1)))
      (containers.at(-1) as Container).name = element.text.trim();
    if (element.name === "Placemark") {
      placemarks--;
      currentLayer().add(propertiesOf(element, types), geometryOf(element));
    }
    if (!isContainer(element)) return;
    // An empty folder is a feature type of no features. One that only groups others is none.
    if (!containers.at(-1)?.hasContainers) currentLayer();
    containers.pop();
  });

  const warnings = new Set<string>();
  for await (const _ of xmlPieces(file, encoding, warnings, parser));
  return { layers: [...layers].map(([name, layer]) => layer.finish(name, "EPSG:4326", warnings)) };
}
