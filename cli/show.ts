import { pipeline } from "node:stream/promises";
import { requestNamed } from "../lib/datasets/catalog.ts";
import { codeOf, InputError } from "../lib/errors.ts";
import { harmless } from "../lib/reports/wording.ts";
import { filesOnDisk, withCopybooks } from "../lib/run/copybooks.ts";
import { loneSource } from "../lib/scenario/lone-source.ts";
import type { Source } from "../lib/scenario/model.ts";
import { dataSetNamed, libraryListed } from "../lib/zos/names.ts";
import { EXIT } from "./exit-codes.ts";
import { interruptSignal } from "./interrupt.ts";
import { note } from "./output.ts";
import { OUTPUT_FORMATS, type OutputFormat, SOURCE_FLAGS, TABLE_ROWS } from "./show-flags.ts";
import { asLines, asTables, asValue } from "./show-output.ts";
import { LayerNeeded, readContents, readValue } from "./show-reading.ts";

const MAX_TABLE_ROWS = 10_000;

/** It also has a value for each of the source's attributes that was given. */
interface ShowOptions extends Record<string, unknown> {
  format?: string[];
  sourceFormat?: string;
  limit?: number;
  geometry?: boolean;
  config?: string;
}

export async function show(dataset: string | undefined, options: ShowOptions): Promise<number> {
  const { output, sourceFormat } = formatsOf(options);
  const source = await withCopybooks(sourceOf(dataset, sourceFormat, options), filesOnDisk(process.cwd()));
  if (output === "table" && (options.limit ?? 0) > MAX_TABLE_ROWS) {
    throw new InputError(`a table shows at most ${MAX_TABLE_ROWS} records of a layer. Use --format csv or jsonl`);
  }
  const signal = interruptSignal();
  try {
    await pipeline(textOf(source, output, options, signal), process.stdout, { end: false });
    return EXIT.passed;
  } catch (error) {
    if (signal.aborted) return EXIT.interrupted;
    if (codeOf(error) === "EPIPE") return EXIT.passed;
    if (!(error instanceof InputError)) throw error;
    note(`assay: ${harmless(error.message)}`);
    return error instanceof LayerNeeded ? EXIT.usage : EXIT.error;
  }
}

async function* textOf(
  source: Source,
  output: OutputFormat,
  options: ShowOptions,
  signal: AbortSignal,
): AsyncGenerator<string> {
  if (options.request !== undefined) {
    yield asValue(await readValue(source, options.config, signal), output);
    return;
  }
  const overview = output === "table";
  const limit = options.limit ?? (overview ? TABLE_ROWS : Number.POSITIVE_INFINITY);
  const view = { overview, geometry: options.geometry, limit: Number.isFinite(limit) ? limit + 1 : undefined };
  const parts = readContents(source, view, options.config, signal);
  yield* overview ? asTables(parts, limit) : asLines(parts, output, limit);
}

/** csv and jsonl are also formats of datasets, but in --format they mean the output. */
function formatsOf({ format = [], sourceFormat }: ShowOptions): { output: OutputFormat; sourceFormat?: string } {
  const outputOf = (name: string): OutputFormat | undefined => OUTPUT_FORMATS.find((one) => one === name.toLowerCase());
  const outputs = format.flatMap((name) => outputOf(name) ?? []);
  const ofSource = [...format.filter((name) => !outputOf(name)), ...(sourceFormat ? [sourceFormat] : [])];
  const rivals = [outputs, ofSource].find((names) => new Set(names).size > 1);
  if (rivals)
    throw new InputError(
      `choose one of the formats ${rivals.join(" and ")}, or name the dataset's with --source-format`,
    );
  return { output: outputs[0] ?? "table", sourceFormat: ofSource[0] };
}

function sourceOf(dataset: string | undefined, format: string | undefined, options: ShowOptions): Source {
  const given = Object.fromEntries(SOURCE_FLAGS.map((name) => [name, options[name] as string | undefined]));
  const { connection, dbrequest, request, requestparams } = given;
  if (dataset === undefined && connection === undefined) throw new InputError("name a dataset, or a --connection");
  if (dataset === undefined || dbrequest !== undefined) {
    if (request !== undefined) throw new InputError("--request is for a dataset's functions, and not for a query");
    return loneSource({ ...given, type: "database", dataset, format });
  }
  if (request === undefined && requestparams !== undefined) throw new InputError("--requestparams needs --request");
  const type = requestNamed(request ?? "")?.sourceType ?? "datafile";
  const isOnZos = connection !== undefined && type === "datafile" && (dataSetNamed(dataset) || libraryListed(dataset));
  if (isOnZos) format ??= given.copybook === undefined ? "TEXTLINE" : "COBOL";
  // A datafile source must have a request, though none is asked where its records are shown.
  return loneSource({ ...given, type, dataset, format, request: request ?? "featuresCount()" });
}
