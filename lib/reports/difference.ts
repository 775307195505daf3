export interface Part {
  text: string;
  differs: boolean;
}

const TOKEN = /[\p{L}\p{N}_.]{1,60}|./gsu;
/** Beyond this many pairs of words, all between the first difference and the last is marked. */
const MAX_PAIRS = 250_000;

/** `text`, cut into what `other` shares and what it does not. An empty part stands where only `other` has something. */
export function partsOf(text: string, other: string): Part[] {
  const [mine, theirs] = [text.match(TOKEN) ?? [], other.match(TOKEN) ?? []];
  const shortest = Math.min(mine.length, theirs.length);
  let [start, end] = [0, 0];
  while (start < shortest && mine[start] === theirs[start]) start++;
  while (start + end < shortest && mine.at(-1 - end) === theirs.at(-1 - end)) end++;
  const parts: Part[] = [];
  const add = (text: string, differs: boolean): void => {
    const last = parts.at(-1);
    if (last?.differs === differs) last.text += text;
    else if (text || differs) parts.push({ text, differs });
  };
  add(mine.slice(0, start).join(""), false);
  align(mine.slice(start, mine.length - end), theirs.slice(start, theirs.length - end), add);
  add(mine.slice(mine.length - end).join(""), false);
  return parts;
}

/** By their longest common subsequence. */
function align(mine: string[], theirs: string[], add: (text: string, differs: boolean) => void): void {
  const width = theirs.length + 1;
  if ((mine.length + 1) * width > MAX_PAIRS) {
    add(mine.join(""), true);
    return;
  }
  const lengths = new Uint16Array((mine.length + 1) * width);
  const shared = (i: number, j: number): number => lengths[i * width + j] ?? 0;
  for (let i = mine.length - 1; i >= 0; i--) {
    for (let j = theirs.length - 1; j >= 0; j--) {
      const skipping = Math.max(shared(i + 1, j), shared(i, j + 1));
      lengths[i * width + j] = mine[i] === theirs[j] ? shared(i + 1, j + 1) + 1 : skipping;
    }
  }
  for (let i = 0, j = 0; i < mine.length || j < theirs.length; ) {
    const isSame = mine[i] === theirs[j];
    const takesMine = isSame || j === theirs.length || (i < mine.length && shared(i + 1, j) >= shared(i, j + 1));
    add(takesMine ? (mine[i++] ?? "") : "", !isSame);
    if (isSame || !takesMine) j++;
  }
}
