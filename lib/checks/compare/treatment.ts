import { InputError } from "../../errors.ts";
import type { Column } from "../../tables/tables.ts";
import type { FieldSetting, Leniency } from "./model.ts";

/** How the two values of a field are compared. A value that is not of its kind is compared as text. */
export interface Treatment extends Leniency {
  as: NonNullable<FieldSetting["as"]>;
  emptyIsNull: boolean;
}

export const hasTolerance = ({ tolerance, relativeTolerance }: Leniency): boolean =>
  tolerance !== undefined || relativeTolerance !== undefined;

/** `exactAs` says why the field can have no tolerance. `emptyIsNull` is of each side. */
export function treatmentOf(
  columns: [Column, Column],
  own: FieldSetting | undefined,
  defaults: Leniency,
  { exactAs, emptyIsNull }: { exactAs?: string; emptyIsNull: boolean[] },
): Treatment {
  const typed = own?.as ?? typeOf(columns);
  if (typed !== "geometry" && typeOf(columns) === "geometry") {
    throw new InputError(`${columns[0].name} is a geometry, and cannot be compared as ${typed}`);
  }
  const isOwn = own !== undefined && hasTolerance(own);
  const isShared = !exactAs && (typed === undefined || typed === "number" || typed === "geometry");
  const { tolerance, relativeTolerance }: Leniency = isOwn ? own : isShared ? defaults : {};
  const as = typed ?? (hasTolerance({ tolerance, relativeTolerance }) ? "number" : "text");
  if (isOwn) {
    const refusal = (why: string, what: string): InputError =>
      new InputError(`${own.name} is ${why}, and can have no ${what}`);
    if (exactAs) throw refusal(exactAs, "tolerance");
    if (as === "text" || as === "boolean") throw refusal(`compared as ${as}`, "tolerance");
    if (as !== "number" && relativeTolerance !== undefined) throw refusal(`compared as ${as}`, "relativetolerance");
  }
  const trim = own?.trim ?? defaults.trim;
  return {
    as,
    tolerance,
    relativeTolerance: as === "number" ? relativeTolerance : undefined,
    trim,
    ignoreCase: own?.ignoreCase ?? defaults.ignoreCase,
    // Where neither side has empty text, only trimming can make some.
    emptyIsNull: emptyIsNull.includes(true) && (trim === true || emptyIsNull.includes(false)),
  };
}

function typeOf(columns: Column[]): FieldSetting["as"] {
  const types = columns.map(({ type, isBoolean }) => (isBoolean ? "boolean" : type));
  return (["geometry", "date", "boolean", "number"] as const).find((type) => types.includes(type));
}
