import type { Dataset } from "../../datasets/dataset.ts";
import { InputError } from "../../errors.ts";
import type { DatafileSource } from "../../scenario/model.ts";
import type { ObservedValue } from "../observation.ts";

export async function pageCount(dataset: Dataset, source: DatafileSource): Promise<ObservedValue> {
  return { value: String(pagesOf(dataset, source).length) };
}

export async function pageText(dataset: Dataset, source: DatafileSource): Promise<ObservedValue> {
  const pages = pagesOf(dataset, source);
  const wanted = source.requestParams;
  if (wanted === undefined) return { value: pages.join("\n") };
  const value = /^\d+$/.test(wanted) ? pages[Number(wanted) - 1] : undefined;
  if (value === undefined) throw new InputError(`there is no page ${wanted}. Its pages are 1 to ${pages.length}`);
  return { value };
}

function pagesOf({ layers }: Dataset, { request, layer }: DatafileSource): string[] {
  if (layer !== undefined) throw new InputError(`${request}() reads whole pages. Remove layer from the source`);
  const documents = new Set(layers.flatMap(({ pages }) => (pages ? [pages] : [])));
  if (documents.size === 0) throw new InputError(`it has no pages: ${request}() reads a PDF`);
  return [...documents].flat();
}
