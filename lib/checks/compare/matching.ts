/** For each group of items, so that a large one cannot take for ever. */
const MAX_TRIALS = 2_000_000;

export interface Matching<T> {
  /** Those without a partner, in their order. */
  rest: T[];
  /** The search was cut short, so more of them may have one. */
  isPartial: boolean;
}

/**
 * Gives as many observed items as possible an expected one that fits. `items` are sorted so that those that fit are
 * close: one sweep then pairs most, and is all that a single tolerance needs.
 */
export function match<T extends { isObserved: boolean }>(
  items: T[],
  fits: (observed: T, expected: T) => boolean,
): Matching<T> {
  const places = [...items.keys()];
  const observed = places.filter((at) => items[at]?.isObserved);
  const expected = places.filter((at) => !items[at]?.isObserved);
  const partners = new Map<number, number>();
  let trials = 0;
  const fit = (one: number, other: number): boolean => {
    trials++;
    return fits(items[one] as T, items[other] as T);
  };
  const join = (one: number, other: number): void => void partners.set(one, other).set(other, one);

  for (let [i, j] = [0, 0]; i < observed.length && j < expected.length; ) {
    const [one, other] = [observed[i] as number, expected[j] as number];
    const isPair = fit(one, other);
    if (isPair) join(one, other);
    if (isPair || one < other) i++;
    if (isPair || other < one) j++;
  }

  // What a search reached in vain is of no use to the next one either.
  const reachedFrom = new Map<number, number>();
  const freeOneReached = (start: number): number | undefined => {
    const queue = [start];
    for (const one of queue) {
      for (const other of expected) {
        if (trials > MAX_TRIALS) return undefined;
        if (reachedFrom.has(other) || !fit(one, other)) continue;
        reachedFrom.set(other, one);
        const partner = partners.get(other);
        if (partner === undefined) return other;
        queue.push(partner);
      }
    }
    return undefined;
  };
  const canGrow = (): boolean => items.length > 2 && partners.size / 2 < Math.min(observed.length, expected.length);
  for (const start of observed) {
    if (partners.has(start) || !canGrow()) continue;
    let other = freeOneReached(start);
    if (other === undefined) continue;
    while (other !== undefined) {
      const one = reachedFrom.get(other) as number;
      const former = partners.get(one);
      join(one, other);
      other = former;
    }
    reachedFrom.clear();
  }
  return { rest: items.filter((_, at) => !partners.has(at)), isPartial: trials > MAX_TRIALS && canGrow() };
}
