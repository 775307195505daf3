import type { Value } from "../../datasets/value.ts";
import { compareDecimals, type Decimal, parseDecimal } from "../decimal.ts";
import { type Figure, figureOf } from "./geometry/figure.ts";
import { isSameShape } from "./geometry/same-shape.ts";
import { parseGeometry } from "./geometry/wkt.ts";
import type { ComparedField } from "./plan.ts";
import { INSTANT } from "./spelling.ts";
import { isLoose, type Unsettled } from "./unsettled.ts";

const NO_FIGURE: Figure = { pieces: [], hasZ: false, hasM: false };

export type Equality = (observed: Unsettled, expected: Unsettled) => boolean;

/** The coordinate system of each side's layer. Absent where systems are ignored. */
export type Systems = Record<"observed" | "expected", Value>;

/** Of the field at this place in the plan. */
export function equalityOf(field: ComparedField, at: number, systems: Systems | undefined): Equality {
  const within = <T>(
    parse: (spelling: Value) => T | undefined,
    isNear: (observed: T, expected: T) => boolean,
  ): Equality => {
    const parsed = new WeakMap<Unsettled, T | undefined>();
    const of = (record: Unsettled): T | undefined => {
      if (!parsed.has(record)) parsed.set(record, parse(record.spellings[at] ?? null));
      return parsed.get(record);
    };
    return (observed, expected) => {
      if (observed.spellings[at] === expected.spellings[at]) return true;
      const [one, other] = [of(observed), of(expected)];
      return one !== undefined && other !== undefined && isNear(one, other);
    };
  };
  if (!isLoose(field)) return (observed, expected) => observed.spellings[at] === expected.spellings[at];
  if (field.as === "geometry") {
    const distance = Number(field.tolerance ?? 0);
    return within(figureIn, (one, other) => isInOneSystem(one, other, systems) && isSameShape(one, other, distance));
  }
  const [absolute, relative] = [field.tolerance, field.relativeTolerance].map((text) => parseDecimal(text ?? ""));
  const prefix = field.as === "date" ? INSTANT : "";
  return within(
    (spelling) => (spelling?.startsWith(prefix) ? parseDecimal(spelling.slice(prefix.length)) : undefined),
    (observed, expected) =>
      compareDecimals(observed, expected, absolute) === 0 ||
      (relative !== undefined && compareDecimals(observed, expected, shareOf(expected, relative)) === 0),
  );
}

export function figureIn(text: Value): Figure | undefined {
  if (text === null) return NO_FIGURE;
  const geometry = parseGeometry(text);
  return geometry && figureOf(geometry);
}

/** A value of PostGIS names its own system. Those of two layers are compared once, for the whole check. */
function isInOneSystem(observed: Figure, expected: Figure, systems: Systems | undefined): boolean {
  if (!systems || !(observed.srid || expected.srid)) return true;
  const one = observed.srid ? `EPSG:${observed.srid}` : systems.observed;
  const other = expected.srid ? `EPSG:${expected.srid}` : systems.expected;
  return one === null || other === null || one === other;
}

function shareOf(whole: Decimal, share: Decimal): Decimal | undefined {
  return parseDecimal(`${BigInt(whole.digits) * BigInt(share.digits)}e${whole.exponent + share.exponent}`);
}
