import { InputError } from "../../errors.ts";

const MAX_ITEM_MB = 256;
const [QUOTE, BACKSLASH, COMMA] = [0x22, 0x5c, 0x2c];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];

/** Cuts the items of one array or object out of JSON that arrives in pieces. It judges nothing: JSON.parse does. */
export class JsonSplitter {
  /** The text so far, without those items. */
  outer = "";
  readonly #depthOfItems: number;
  readonly #isWanted: (before: string) => boolean;
  #item: string | undefined;
  #hasItems = false;
  #depth = 0;
  #isInString = false;
  #isEscaped = false;

  constructor(depthOfItems: number, isWanted: (before: string) => boolean) {
    this.#depthOfItems = depthOfItems;
    this.#isWanted = isWanted;
  }

  itemsIn(text: string): string[] {
    const items: string[] = [];
    let start = 0;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (this.#isInString) {
        this.#isInString = this.#isEscaped || code !== QUOTE;
        this.#isEscaped = !this.#isEscaped && code === BACKSLASH;
      } else if (code === QUOTE) this.#isInString = true;
      else if (code === OPEN_ARRAY || code === OPEN_OBJECT) {
        if (++this.#depth !== this.#depthOfItems) continue;
        this.outer += text.slice(start, at + 1);
        start = at + 1;
        if (this.#isWanted(this.outer)) [this.#item, this.#hasItems] = ["", false];
      } else if (code === COMMA || code === CLOSE_ARRAY || code === CLOSE_OBJECT) {
        const isLast = code !== COMMA;
        if (this.#item !== undefined && this.#depth === this.#depthOfItems) {
          const item = this.#item + text.slice(start, at);
          if (!isLast || this.#hasItems || item.trim()) items.push(item);
          [this.#item, this.#hasItems, start] = isLast ? [undefined, true, at] : ["", true, at + 1];
        }
        if (isLast) this.#depth--;
      }
    }
    if (this.#item === undefined) this.outer += text.slice(start);
    else this.#item += text.slice(start);
    if ((this.#item ?? this.outer).length > MAX_ITEM_MB * 1e6) {
      throw new InputError(`a feature is larger than the limit of ${MAX_ITEM_MB} MB`);
    }
    return items;
  }
}

/** The members of a valid object, each as it was written. */
export function writtenMembers(object: string): Map<string, string> {
  const members = new Map<string, string>();
  for (const item of new JsonSplitter(1, () => true).itemsIn(object)) {
    const [head = "", name = ""] = /^\s*("(?:[^"\\]|\\.)*")\s*:/.exec(item) ?? [];
    members.set(JSON.parse(name), item.slice(head.length).trim());
  }
  return members;
}
