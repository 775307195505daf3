import { appendFileSync } from "node:fs";
import path from "node:path";
import { InputError } from "../../errors.ts";
import type { GeometryCounts, Layer, Records, Value } from "../dataset.ts";
import { inspectWkb } from "../geometry/read-wkb.ts";
import { type Geometry, wkbOf } from "../geometry/write-wkb.ts";
import type { DatasetInput } from "../input.ts";
import { fromScan, spooledLines } from "../scanning.ts";

const BUFFERED_CHARACTERS = 1 << 18;

/** A type is left out where the value does not show one. */
export type Property = [name: string, value: Value, type?: string];

/** Keeps the features of a format without a schema in a scratch file, and learns their attributes on the way. */
export class GatheredLayer {
  readonly #file: string;
  readonly #columns = new Map<string, { index: number; type?: string }>();
  readonly #counts: GeometryCounts = {};
  #total = 0;
  #buffered = "";

  constructor(input: DatasetInput) {
    this.#file = path.join(input.scratchFolder(), "features");
  }

  add(properties: Property[], geometry: Geometry | null): void {
    const wkb = geometry && wkbOf(geometry);
    const kind = wkb === null ? "fme_undefined" : inspectWkb(wkb);
    if (!kind) throw new InputError(`the geometry of feature ${this.#total + 1} is nested too deeply`);
    const row: Value[] = [kind === "fme_undefined" ? null : wkb];
    for (const [name, value, type] of properties) {
      const column = this.#columns.get(name) ?? { index: this.#columns.size + 1, type };
      if (type !== undefined && column.type !== type) column.type = column.type === undefined ? type : "mixed";
      this.#columns.set(name, column);
      row[column.index] = value;
    }
    this.#counts[kind] = (this.#counts[kind] ?? 0) + 1;
    this.#total++;
    this.#buffered += `${JSON.stringify(row)}\n`;
    if (this.#buffered.length > BUFFERED_CHARACTERS) this.#flush();
  }

  finish(name: string, coordinateSystem: Value, warnings: Set<string>): Layer {
    this.#flush();
    const [file, columns] = [this.#file, this.#columns];
    return {
      name,
      ...fromScan(async function* (attributes, { geometry } = {}): AsyncGenerator<Records> {
        const indexes = attributes.map((attribute) => {
          const index = columns.get(attribute)?.index;
          if (index === undefined) throw new InputError(`${name} has no attribute ${attribute}`);
          return index;
        });
        if (geometry) indexes.push(0);
        for await (const lines of spooledLines(file)) {
          const stored: Value[][] = lines.map((line) => JSON.parse(line));
          yield { rows: stored.map((row) => indexes.map((index) => row[index] ?? null)), warnings: [...warnings] };
        }
      }),
      attributes: async () => [...columns].map(([attribute, { type = "string" }]) => ({ name: attribute, type })),
      count: async () => this.#total,
      geometryCounts: async () => this.#counts,
      spatial: { coordinateSystem: async () => coordinateSystem },
    };
  }

  #flush(): void {
    appendFileSync(this.#file, this.#buffered);
    this.#buffered = "";
  }
}
