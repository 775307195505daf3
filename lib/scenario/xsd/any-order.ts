import type { ElementRule } from "../grammar-parts.ts";
import { type Lines, tag } from "./tag.ts";

/** Spelling out every order takes n! branches. */
const MAX_SLOTS_SPELLED_OUT = 4;

export interface Particles {
  element(name: string, occurs?: Record<string, string | undefined>): Lines;
  /** A reference to a named group with this content. */
  group(content: Lines): Lines;
}

/** A child, or a set of which exactly one stands, whose first occurrence matters. */
interface Slot {
  names: string[];
  required: boolean;
}

/**
 * XSD 1.0's xs:all takes any order, but neither repeats nor choices. Where those occur, the orders are spelled out.
 * Where that is too long, the schema allows more than the parser does, and never less.
 */
export function anyOrder({ children = {}, oneOf = [] }: ElementRule, particles: Particles): Lines {
  const names = Object.keys(children);
  const repeating = names.filter((name) => children[name]?.repeats);
  const slots: Slot[] = names
    .filter((name) => !oneOf.includes(name) && (children[name]?.required || !repeating.includes(name)))
    .map((name) => ({ names: [name], required: children[name]?.required === true }));
  if (oneOf.length > 0) slots.unshift({ names: oneOf, required: true });

  const choice = (among: string[], occurs = {}): Lines =>
    tag("choice", occurs, ...among.map((name) => particles.element(name)));
  const anyNumberOf = (among: string[]): Lines =>
    among.length > 0 ? choice(among, { minOccurs: "0", maxOccurs: "unbounded" }) : [];
  const spelledOut = (pending: Slot[], free: string[]): Lines => {
    const branches = pending.flatMap((slot) => {
      const rest = pending.filter((other) => other !== slot);
      return slot.names.map((name) => {
        const freed = names.filter((other) => free.includes(other) || (other === name && repeating.includes(name)));
        const after = rest.length + freed.length > 0 ? particles.group(spelledOut(rest, freed)) : [];
        return tag("sequence", {}, particles.element(name), after);
      });
    });
    const minOccurs = pending.some(({ required }) => required) ? undefined : "0";
    return tag("sequence", {}, anyNumberOf(free), pending.length > 0 ? tag("choice", { minOccurs }, ...branches) : []);
  };

  const isTooLong = slots.length > MAX_SLOTS_SPELLED_OUT;
  if (repeating.length === 0 && (oneOf.length === 0 || isTooLong)) {
    const occursOf = (name: string): Record<string, string> => (children[name]?.required ? {} : { minOccurs: "0" });
    return tag("all", {}, ...names.map((name) => particles.element(name, occursOf(name))));
  }
  // Of too many, just the required ones are kept, and the others may repeat.
  const kept = isTooLong ? slots.filter(({ required }) => required).slice(0, MAX_SLOTS_SPELLED_OUT) : slots;
  const free = names.filter((name) => !kept.some((slot) => slot.names.includes(name)));
  return spelledOut(kept, free);
}
