import type { Attribute, Layer } from "../dataset.ts";
import { type DrawnFeature, drawnLayer } from "../drawn-features.ts";
import type { SourceFile } from "../file-reader.ts";
import { type PdfDocument, withPdf } from "./document.ts";
import { featuresOf, NO_LAYER } from "./features.ts";

const WITHOUT_ANNOTATIONS = 0;
const ATTRIBUTES: Attribute[] = [
  { name: "pdf_page_number", type: "integer" },
  { name: "pdf_type", type: "text" },
  { name: "pdf_text", type: "text" },
];

export async function layersOf(file: SourceFile): Promise<Layer[]> {
  const { byLayer, pages } = await file.once("pdf", () => withPdf(file.path, contentsOf));
  return [...byLayer].map(([name, features]) => ({ ...drawnLayer(name, ATTRIBUTES, async () => features), pages }));
}

async function contentsOf(pdf: PdfDocument): Promise<{ byLayer: Map<string, DrawnFeature[]>; pages: string[] }> {
  const layerNames = new Map<string, string>();
  for (const [id, group] of await pdf.getOptionalContentConfig()) layerNames.set(id, group.name ?? id);
  const byLayer = new Map([NO_LAYER, ...layerNames.values()].map((name) => [name, [] as DrawnFeature[]]));
  const pages: string[] = [];
  for (let number = 1; number <= pdf.numPages; number++) {
    const page = await pdf.getPage(number);
    const operators = await page.getOperatorList({ annotationMode: WITHOUT_ANNOTATIONS });
    for (const { layer, type, geometry, text } of await featuresOf(operators, layerNames)) {
      byLayer.get(layer)?.push({ geometry, values: [String(number), type, text] });
    }
    const { items } = await page.getTextContent();
    pages.push(
      items
        .map((item) => ("str" in item ? item.str + (item.hasEOL ? "\n" : "") : ""))
        .join("")
        .trim(),
    );
    page.cleanup();
  }
  return { byLayer, pages };
}
