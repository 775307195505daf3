import { getResolvedPDFJS } from "unpdf";
import type { FmeGeometry, Value } from "../dataset.ts";

export const NO_LAYER = "pdf_no_layer";

/** PDF.js writes a path as a step's code followed by its coordinates: move, line, two curves, close. */
const COORDINATES_OF_STEP = [2, 2, 6, 4, 0];
const [MOVE, CLOSE] = [0, 4];

export interface PageFeature {
  layer: string;
  type: "text" | "image" | "path";
  geometry: FmeGeometry;
  text: Value;
}

interface Operators {
  fnArray: number[];
  argsArray: unknown[];
}

type Group = { id?: string; ids?: string[] } | null | undefined;

/** One for each painted path, image and block of text. `layerNames` is by the id of an optional content group. */
export async function featuresOf(
  { fnArray, argsArray }: Operators,
  layerNames: Map<string, string>,
): Promise<PageFeature[]> {
  const { OPS } = await getResolvedPDFJS();
  const images = [
    OPS.paintImageXObject,
    OPS.paintInlineImageXObject,
    OPS.paintImageMaskXObject,
    OPS.paintSolidColorImageMask,
  ];
  const features: PageFeature[] = [];
  const layers: string[] = [];
  let block: PageFeature | undefined;

  for (const [index, operator] of fnArray.entries()) {
    const [first, second] = (argsArray[index] ?? []) as unknown[];
    const layer = layers.at(-1) ?? NO_LAYER;
    if (operator === OPS.beginMarkedContent || operator === OPS.beginMarkedContentProps) {
      const group = first === "OC" ? (second as Group) : undefined;
      layers.push(layerNames.get(group?.id ?? group?.ids?.[0] ?? "") ?? layer);
    } else if (operator === OPS.endMarkedContent) layers.pop();
    else if (operator === OPS.endText) block = undefined;
    else if (operator === OPS.showText) {
      if (block?.layer !== layer) {
        block = { layer, type: "text", geometry: "fme_point", text: "" };
        features.push(block);
      }
      block.text += (first as { unicode?: string }[]).map((glyph) => glyph.unicode ?? "").join("");
    } else if (images.includes(operator))
      features.push({ layer, type: "image", geometry: "fme_aggregate", text: null });
    else if (operator === OPS.shadingFill) features.push({ layer, type: "path", geometry: "fme_polygon", text: null });
    else if (operator === OPS.constructPath && first !== OPS.endPath) {
      const [steps] = second as [Float32Array | null];
      const isFilled = first !== OPS.stroke && first !== OPS.closeStroke;
      if (steps) features.push({ layer, type: "path", geometry: geometryOf(steps, isFilled), text: null });
    }
  }
  return features;
}

function geometryOf(steps: Float32Array, isFilled: boolean): FmeGeometry {
  const codes: number[] = [];
  for (let at = 0; at < steps.length; at += 1 + (COORDINATES_OF_STEP[steps[at] as number] ?? 0))
    codes.push(steps[at] as number);
  const parts = codes.filter((code, at) => code === MOVE && (codes[at + 1] ?? MOVE) !== MOVE).length;
  if (parts > 1) return "fme_aggregate";
  return isFilled || codes.includes(CLOSE) ? "fme_polygon" : "fme_line";
}
