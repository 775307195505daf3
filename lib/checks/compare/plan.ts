import { InputError } from "../../errors.ts";
import type { Column, Table } from "../../tables/tables.ts";
import { listed } from "../requests/names.ts";
import type { CompareCheck, FieldSetting } from "./model.ts";
import { type Treatment, treatmentOf } from "./treatment.ts";

const NAMES_OF_WKT = /^(wkt|geom|geometry|the_geom|shape)$/i;

export interface ComparedField extends Treatment {
  /** The observed side's. */
  name: string;
  /** The name that the scenario maps it to. */
  to?: string;
  observed: Column;
  expected: Column;
  isKey: boolean;
  isMasked: boolean;
  /** The expected side has only a digest of each value. */
  isDigest: boolean;
}

export interface Plan {
  /** The key's first. */
  fields: ComparedField[];
  columns: { missing: string[]; extra: string[] };
}

/**
 * Which columns stand against which, and how. With one table on both sides, it is the plan of a new baseline.
 * `digests` is given where the expected side is a baseline of Assay's, and names its masked fields.
 */
export function planOf(check: CompareCheck, observed: Table, expected: Table, digests?: Set<string>): Plan {
  const isAlone = observed === expected;
  const partners = partnersOf(check, observed, expected, digests !== undefined);
  const resolve = (name: string, attribute: string): Column => {
    const other = expected.find(name);
    const column = observed.find(name) ?? [...partners].find(([, partner]) => partner === other)?.[0] ?? other;
    const mapped = check.fields.find(({ to }) => to?.toLowerCase() === name.toLowerCase());
    if (column) return column;
    if (mapped) return observed.column(mapped.name);
    const fields = listed([...observed.columns, ...expected.columns]);
    throw new InputError(`${attribute} names ${name}, but there is no such field. The fields are: ${fields}`);
  };
  const all = (names: string[], attribute: string): Column[] => names.map((name) => resolve(name, attribute));
  const [keys, only] = [all(check.key, "key"), all(check.only, "fields")];
  const [ignored, masked] = [all(check.ignore, "ignore"), all(check.mask, "mask")];
  const settings = new Map<Column, FieldSetting>();
  for (const setting of check.fields) {
    const column = resolve(setting.name, "<field>");
    if (settings.has(column)) throw new InputError(`There are two <field> elements for ${column.name}`);
    settings.set(column, setting);
  }
  for (const key of keys) {
    if (ignored.includes(key)) throw new InputError(`${key.name} is in the key, and so cannot be ignored`);
    if (partners.has(key)) continue;
    const { name, columns } = observed.columns.includes(key) ? expected : observed;
    throw new InputError(`${name}: it lacks the key ${key.name}. The fields are: ${listed(columns)}`);
  }

  const counts = (column: Column): boolean =>
    keys.includes(column) || (!ignored.includes(column) && (only.length === 0 || only.includes(column)));
  const fields = [...new Set([...keys, ...observed.columns])].filter(counts).flatMap((column): ComparedField[] => {
    const partner = partners.get(column);
    if (!partner) return [];
    const [isKey, setting] = [keys.includes(column), settings.get(column)];
    const isDigest = isAlone ? masked.includes(column) : (digests?.has(partner.name) ?? false);
    const treatment = treatmentOf([column, isDigest ? column : partner], setting, check.defaults, {
      exactAs: isKey ? "in the key" : isDigest ? "masked, so that a baseline holds only its digest" : undefined,
      emptyIsNull: [observed, isDigest ? observed : expected].map((table) => table.emptyIsNull ?? false),
    });
    const isMasked = isDigest || masked.includes(column);
    const sides = { observed: column, expected: partner };
    return [{ ...treatment, ...sides, name: column.name, to: setting?.to, isKey, isMasked, isDigest }];
  });
  const paired = new Set([...partners].flat());
  const unpaired = ({ columns }: Table): string[] =>
    columns.filter((column) => !paired.has(column) && counts(column)).map(({ name }) => name);
  return { fields, columns: { missing: unpaired(expected), extra: unpaired(observed) } };
}

/** Each observed column's expected one. */
function partnersOf(
  { fields }: CompareCheck,
  observed: Table,
  expected: Table,
  isOwnBaseline: boolean,
): Map<Column, Column> {
  // This refuses two columns of one name.
  for (const table of [observed, expected]) for (const { name } of table.columns) table.find(name);
  if (observed === expected) return new Map(observed.columns.map((column) => [column, column]));
  const partners = new Map<Column, Column>();
  const taken = new Set<Column>();
  const pair = (column: Column, partner: Column): void => {
    if (taken.has(partner)) throw new InputError(`Two fields are compared with ${partner.name} of ${expected.name}`);
    partners.set(column, partner);
    taken.add(partner);
  };
  for (const { name, to } of fields) {
    // A baseline leaves out what is not compared.
    if (to !== undefined && !(isOwnBaseline && !expected.find(to))) pair(observed.column(name), expected.column(to));
  }

  const pairAlone = (traitOf: (column: Column) => unknown): void => {
    const [mine, theirs] = [
      observed.columns.filter((each) => !partners.has(each)),
      expected.columns.filter((each) => !taken.has(each)),
    ];
    const [myTraits, theirTraits] = [mine.map(traitOf), theirs.map(traitOf)];
    for (const [at, trait] of myTraits.entries()) {
      const isAlone = [myTraits, theirTraits].every((traits) => traits.filter((each) => each === trait).length === 1);
      const two = [mine[at], theirs[theirTraits.indexOf(trait)]] as [Column, Column];
      if (trait && isAlone && (typeof trait === "string" || two.some(isGeometry))) pair(...two);
    }
  };
  pairAlone(({ name }) => `=${name}`);
  pairAlone(({ name }) => `=${name.normalize().toLowerCase()}`);
  pairAlone(isGeometry);
  pairAlone((column) => isGeometry(column) || (column.type === "text" && NAMES_OF_WKT.test(column.name)));
  return partners;
}

const isGeometry = ({ type }: Column): boolean => type === "geometry";
