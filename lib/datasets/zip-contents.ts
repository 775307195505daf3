import path from "node:path";
import { InputError } from "../errors.ts";
import { extensionOf, type Format, formatOfFile } from "./catalog.ts";
import type { DatasetInput } from "./input.ts";

const MAX_NAMED = 20;
/** Such files often travel with data, and are the dataset only where a zip has no other. */
const DOCUMENT = /\.(txt|text|log|md|pdf)$/i;

/** The one dataset in a zip; or the zip itself, where its files are of a format that merges them. */
export async function datasetInZip(zip: DatasetInput, format: Format | undefined): Promise<DatasetInput> {
  if (format?.merges) return zip;
  const names = (await zip.files()).map(({ name }) => name);
  const datasets = [...new Set(names.map((name) => (/\.gdbtable$/i.test(name) ? path.posix.dirname(name) : name)))];
  const isFolder = (name: string): boolean => !names.includes(name);
  const fits = (name: string): boolean => {
    const extension = isFolder(name) ? ".gdb" : extensionOf(name);
    return format ? format.extensions.includes(extension) : isFolder(name) || formatOfFile(name) !== undefined;
  };
  const fitting = datasets.filter(fits);
  // GML, KML and GeoJSON also go by these endings, which show no format.
  if (fitting.length === 0) fitting.push(...names.filter((name) => /\.(xml|json)$/i.test(name)));
  const data = fitting.filter((name) => !DOCUMENT.test(name));
  const candidates = data.length > 0 ? data : fitting.length === 0 && names.length === 1 ? names : fitting;

  const [first] = candidates;
  if (first === undefined) {
    throw new InputError(`it holds no ${format?.name ?? "recognized"} dataset. It has: ${listOf(names) || "nothing"}`);
  }
  const formats = new Set<Format | undefined>(candidates.map(formatOfFile));
  if (!format && formats.size === 1 && [...formats][0]?.merges) return zip;
  if (candidates.length === 1) return zip.member(first);
  const advice = formats.size > 1 && !format ? "Set format on the source" : "Zip each one alone, or unpack them";
  throw new InputError(`it holds several datasets: ${listOf(candidates)}. ${advice}`);
}

function listOf(names: string[]): string {
  return (
    names.slice(0, MAX_NAMED).join(", ") + (names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : "")
  );
}
