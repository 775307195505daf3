/** The items `[expectedStart, expectedEnd)` stand where the observed side has `[observedStart, observedEnd)`. */
export type Hunk = [expectedStart: number, expectedEnd: number, observedStart: number, observedEnd: number];
type Match = [expected: number, observed: number];

/** Myers' search takes the square of this in memory. */
const MAX_EDITS = 500;
/** Steps of one comparison. Beyond them, what is still unsearched counts as replaced, so nothing is missed. */
const MAX_STEPS = 300_000_000;

/** The shortest list of hunks where there are few, and a good one in bounded time where there are many. */
export class Differ {
  #steps = 0;

  hunks(expected: string[], observed: string[]): Hunk[] {
    const ids = new Map<string, number>();
    const idOf = (text: string): number => ids.get(text) ?? ids.set(text, ids.size).size - 1;
    const [a, b] = [expected.map(idOf), observed.map(idOf)];
    const partners = new Int32Array(a.length).fill(-1);
    const match = ([x, y]: Match): void => {
      partners[x] = y;
    };
    const pending: [Hunk, mayAnchor: boolean][] = [[[0, a.length, 0, b.length], true]];
    for (let next = pending.pop(); next; next = pending.pop()) {
      let [[x, xEnd, y, yEnd], mayAnchor] = next;
      while (x < xEnd && y < yEnd && a[x] === b[y]) match([x++, y++]);
      while (x < xEnd && y < yEnd && a[xEnd - 1] === b[yEnd - 1]) match([--xEnd, --yEnd]);
      if (x === xEnd || y === yEnd || this.#steps > MAX_STEPS) continue;
      const found = this.#search(a, b, [x, xEnd, y, yEnd]);
      const isWhole = found.end[0] === xEnd && found.end[1] === yEnd;
      const anchors = isWhole || !mayAnchor ? [] : this.#anchors(a, b, [x, xEnd, y, yEnd]);
      if (anchors.length === 0) {
        found.matches.forEach(match);
        pending.push([[found.end[0], xEnd, found.end[1], yEnd], false]);
        continue;
      }
      anchors.forEach(match);
      for (const [nextX, nextY] of [...anchors, [xEnd, yEnd] as Match]) {
        pending.push([[x, nextX, y, nextY], true]);
        [x, y] = [nextX + 1, nextY + 1];
      }
    }
    return hunksBetween(partners, a, b);
  }

  /** Myers' greedy search. After MAX_EDITS, it gives the path that has come furthest. */
  #search(a: number[], b: number[], [x0, xEnd, y0, yEnd]: Hunk): { matches: Match[]; end: Match } {
    // After d edits, of which i were deletions, rounds[d][i] is how far the expected side has come, or -1.
    const rounds: Int32Array[] = [];
    const yOf = (x: number, d: number, i: number): number => y0 + (x - x0) + d - 2 * i;
    const startOf = (d: number, i: number): [x: number, from: number] => {
      if (d === 0) return [x0, 0];
      const [left = -1, above = -1] = [rounds[d - 1]?.[i - 1], rounds[d - 1]?.[i]];
      const deleting = left >= 0 && left < xEnd ? left + 1 : -1;
      const inserting = above >= 0 && yOf(above, d, i) <= yEnd ? above : -1;
      return deleting > inserting ? [deleting, i - 1] : [inserting, i];
    };
    let best = { d: 0, i: 0, reach: 0 };
    for (let d = 0; d <= MAX_EDITS && best.reach < xEnd + yEnd; d++) {
      const round = new Int32Array(d + 1).fill(-1);
      for (let i = 0; i <= d; i++) {
        let [x] = startOf(d, i);
        if (x < 0) continue;
        let y = yOf(x, d, i);
        for (; x < xEnd && y < yEnd && a[x] === b[y]; x++, y++) this.#steps++;
        round[i] = x;
        // Of paths that came equally far, the one nearest the diagonal keeps replaced lines side by side.
        const isNearer = x + y === best.reach && Math.abs(d - 2 * i) < Math.abs(best.d - 2 * best.i);
        if (x + y > best.reach || isNearer) best = { d, i, reach: x + y };
      }
      this.#steps += d;
      rounds.push(round);
    }
    const matches: Match[] = [];
    const reached = rounds[best.d]?.[best.i] as number;
    for (let { d, i } = best; d >= 0; d--) {
      const [start, from] = startOf(d, i);
      for (let x = start; x < (rounds[d]?.[i] as number); x++) matches.push([x, yOf(x, d, i)]);
      i = from;
    }
    return { matches, end: [reached, best.reach - reached] };
  }

  /** The longest chain, in order, of the items that each side has only once. */
  #anchors(a: number[], b: number[], [x0, xEnd, y0, yEnd]: Hunk): Match[] {
    this.#steps += 10 * (xEnd - x0 + yEnd - y0);
    const onlyPlaces = (items: number[], start: number, end: number): Map<number, number> => {
      const places = new Map<number, number>();
      for (let at = start; at < end; at++) places.set(items[at] as number, places.has(items[at] as number) ? -1 : at);
      return places;
    };
    const inObserved = onlyPlaces(b, y0, yEnd);
    const shared = [...onlyPlaces(a, x0, xEnd)].map(([id, x]): Match => [x, inObserved.get(id) ?? -1]);
    return longestRising(shared.filter(([x, y]) => x >= 0 && y >= 0));
  }
}

function longestRising(matches: Match[]): Match[] {
  type Link = { match: Match; before?: Link };
  const tails: Link[] = [];
  for (const match of matches) {
    let [low, high] = [0, tails.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((tails[middle] as Link).match[1] < match[1]) low = middle + 1;
      else high = middle;
    }
    tails[low] = { match, before: tails[low - 1] };
  }
  const chain: Match[] = [];
  for (let link = tails.at(-1); link; link = link.before) chain.push(link.match);
  return chain.reverse();
}

function hunksBetween(partners: Int32Array, a: number[], b: number[]): Hunk[] {
  const hunks: Hunk[] = [];
  let [x, y] = [0, 0];
  for (let at = 0; at <= a.length; at++) {
    const partner = partners[at] ?? b.length;
    if (partner < 0) continue;
    if (at > x || partner > y) {
      let hunk: Hunk = [x, at, y, partner];
      for (let last = hunks.at(-1); last && slidesUpTo(last, hunk, a, b); last = hunks.at(-1)) {
        const between = hunk[0] - last[1];
        hunk = [last[0], hunk[1] - between, last[2], hunk[3] - between];
        hunks.pop();
      }
      hunks.push(hunk);
    }
    [x, y] = [at + 1, partner + 1];
  }
  return hunks;
}

/** An inserted block falls apart where one of its lines equals a neighbour. Matching that line later mends it. */
function slidesUpTo(last: Hunk, [x, xEnd, y, yEnd]: Hunk, a: number[], b: number[]): boolean {
  if (x < xEnd && y < yEnd) return false;
  for (let back = 1; back <= x - last[1]; back++) if (a[xEnd - back] !== b[yEnd - back]) return false;
  return true;
}
