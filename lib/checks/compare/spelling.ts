import type { DuckDb } from "../../datasets/duckdb.ts";
import { canonicalNumber, trimmed } from "../../tables/decimal-sql.ts";
import { parseInstant } from "../dates.ts";
import { figureOf, lowest } from "./geometry/figure.ts";
import { asWkt, parseGeometry } from "./geometry/wkt.ts";
import type { Treatment } from "./treatment.ts";

/** Starts the spelling of a date, which is then in seconds. */
export const INSTANT = "@";

/** SQL about the values of fields. */
export interface Speller {
  /** One text for all the values that are equal without a tolerance. */
  spelled(field: Treatment, value: string): string;
  /** What sorts spellings that are within a tolerance close together. */
  measures(field: Treatment, spelling: string): string[];
  digest(field: Treatment, value: string): string;
  wkt(value: string): string;
}

export function spellerOf(db: DuckDb): Speller {
  const lifted = (compute: (text: string) => string | null): ((value: string) => string) =>
    db.define(1, (rows) => rows.map(([text = null]) => (text === null ? null : compute(text))));
  const wkt = lifted(asWkt);
  const instant = lifted((text) => {
    const seconds = parseInstant(text);
    // Other text must not pass for an instant.
    return seconds ? `${INSTANT}${seconds.digits}e${seconds.exponent}` : text && `=${text}`;
  });
  const corners = [0, 1].map((axis) =>
    lifted((text) => {
      const geometry = parseGeometry(text);
      return geometry
        ? String(
            lowest(
              figureOf(geometry).pieces.flatMap(({ paths }) => paths),
              axis,
            ),
          )
        : null;
    }),
  );

  const spelled: Speller["spelled"] = ({ as, trim, ignoreCase, emptyIsNull }, value) => {
    let text = trim ? trimmed(value) : value;
    if (emptyIsNull) text = `nullif(${text}, '')`;
    if (ignoreCase) text = `lower(upper(${text}))`;
    if (as === "number") return `coalesce(${canonicalNumber(value)}, ${oneOf(text, NOT_FINITE)})`;
    if (as === "boolean") return oneOf(text, TRUTHS);
    return as === "text" ? text : (as === "date" ? instant : wkt)(text);
  };
  return {
    spelled,
    measures: ({ as }, spelling) =>
      (as === "geometry" ? corners.map((corner) => corner(spelling)) : [`ltrim(${spelling}, '${INSTANT}')`]).map(
        (text) => `TRY_CAST(${text} AS DOUBLE)`,
      ),
    digest: (field, value) => `sha256(coalesce('=' || ${spelled(field, value)}, ''))`,
    wkt,
  };
}

const NOT_FINITE = { NaN: ["nan", "-nan"], Infinity: ["inf", "infinity"], "-Infinity": ["-inf", "-infinity"] };
const TRUTHS = { true: ["true", "t", "yes", "y", "1"], false: ["false", "f", "no", "n", "0"] };

function oneOf(text: string, spellings: Record<string, string[]>): string {
  const cases = Object.entries(spellings).map(
    ([usual, all]) => `WHEN lower(${text}) IN ('${all.join("', '")}') THEN '${usual}'`,
  );
  return `CASE ${cases.join(" ")} ELSE ${text} END`;
}
