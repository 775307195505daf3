import { createWriteStream } from "node:fs";
import { rename } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { InputError } from "../../../errors.ts";
import type { Table } from "../../../tables/tables.ts";
import { MAX_LINE_LENGTH } from "../../../text/lines.ts";
import type { ComparedField } from "../plan.ts";
import { type Comparing, listOf, type Side } from "../sides.ts";
import { headerLine, recordLine, TYPE_SUFFIX, titleLine } from "./cells.ts";

/** Writes nothing, and says false, where there is no record and the check does not allow that. */
export async function writeCandidate(
  comparing: Comparing,
  table: Table,
  side: Side,
  file: string,
  requireSound: () => void,
): Promise<boolean> {
  const { db, speller, check, plan } = comparing;
  const columns = plan.fields.map((field, at) => {
    const isWkb = field.observed.type === "geometry" && !field.isDigest;
    return { field, heading: headingOf(field), name: `w${at}`, sql: isWkb ? speller.wkt(`v${at}`) : `v${at}` };
  });
  const [keys, others] = [columns.filter(({ field }) => field.isKey), columns.filter(({ field }) => !field.isKey)];
  if (table.gathersFields) others.sort((one, other) => (one.heading < other.heading ? -1 : 1));
  const written = [...keys, ...others];
  if (new Set(plan.fields.map(({ name, to }) => to ?? name)).size < written.length) {
    throw new InputError("Two of its fields would have the same name");
  }
  const names = written.map(({ name }) => name);
  // So that 9 comes before 10.
  const numeric = names.slice(0, Math.max(1, keys.length)).flatMap((name) => [`TRY_CAST(${name} AS DOUBLE)`, name]);
  const sql = `SELECT to_json(${listOf(names)})::VARCHAR
    FROM (SELECT rn, ${written.map(({ name, sql }) => `${sql} AS ${name}`)} FROM ${side.numbered})
    ORDER BY ${check.pair === "order" ? "rn" : [...numeric, ...names.slice(numeric.length / 2)]}`;

  const hasGeometry = plan.fields.some(({ observed }) => observed.type === "geometry");
  const title = titleLine(hasGeometry ? await table.coordinateSystem?.() : undefined);
  let isEmpty = true;
  await pipeline(
    async function* (): AsyncGenerator<string> {
      yield title + headerLine(written.map(({ heading }) => heading));
      for await (const rows of db.stream(sql)) {
        isEmpty = false;
        const lines = rows.map(([json]) => recordLine(JSON.parse(json as string)));
        if (lines.some((line) => Buffer.byteLength(line) >= MAX_LINE_LENGTH)) {
          throw new InputError(`A record is longer than a baseline's limit of ${MAX_LINE_LENGTH / 2 ** 20} MiB`);
        }
        yield lines.join("");
      }
    },
    createWriteStream(`${file}.partial`),
  );
  requireSound();
  if (isEmpty && !check.allowEmpty) return false;
  await rename(`${file}.partial`, file);
  return true;
}

function headingOf({ name: own, to: name = own, observed, isDigest }: ComparedField): string {
  const type = isDigest ? "masked" : observed.isBoolean ? "boolean" : observed.type;
  return type === "text" && !TYPE_SUFFIX.test(name) ? name : `${name}:${type}`;
}
