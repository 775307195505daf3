import type { Item } from "./layout.ts";
import type { Field } from "./shape.ts";

/**
 * A field goes by its own name where that is unique, else by its dotted path below the record. Each other end of its
 * path that is unique is an alias.
 */
export function nameFields(fields: Field[]): void {
  const tails = new Map<Item, string[]>();
  for (const { trail } of fields) {
    const item = trail.at(-1) as Item;
    if (tails.has(item)) continue;
    const path = trail.flatMap(({ entry }) => entry.name ?? []);
    tails.set(item, path.map((_, start) => path.slice(start).join(".")).reverse());
  }
  const uses = new Map<string, number>();
  const use = (name: string): number => uses.set(name, (uses.get(name) ?? 0) + 1).get(name) as number;
  for (const tail of [...tails.values()].flat()) use(tail);

  const names = new Map<Item, string[]>();
  for (const { trail } of fields) {
    const item = trail.at(-1) as Item;
    if (names.has(item)) continue;
    const all = tails.get(item) as string[];
    const unique = all.filter((tail) => uses.get(tail) === 1);
    const belowRecord = all.at(trail[0]?.entry.name === undefined ? -1 : -2);
    const name = unique.find((tail) => tail === all[0] || tail === belowRecord) ?? unique.at(-1);
    // COBOL allows twins that nothing refers to.
    const twin = (): string => `${belowRecord ?? all[0]}:${use(`${belowRecord ?? all[0]}:`)}`;
    names.set(item, [name ?? twin(), ...unique.filter((tail) => tail !== name)]);
  }

  for (const field of fields) {
    const { subscripts, trail } = field;
    // A list in an attribute ends an item at a comma, so NAME(2)(3) stands for NAME(2,3).
    const endings =
      subscripts.length === 0 ? [""] : [...new Set([",", ")("].map((gap) => `(${subscripts.join(gap)})`))];
    const [name = "", ...aliases] = (names.get(trail.at(-1) as Item) as string[]).flatMap((stem) =>
      endings.map((ending) => stem + ending),
    );
    Object.assign(field, { name, aliases });
  }
}
