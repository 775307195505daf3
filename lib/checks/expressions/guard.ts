import { InputError } from "../../errors.ts";
import { MAX_EXPRESSION_DEPTH, OPERATE } from "./model.ts";

/** No operand reaches across a `boundary`. `glue` binds more tightly than any `binary`. */
interface Piece {
  text: string;
  role: "operand" | "glue" | "binary" | "boundary";
}

const SPACE = /(?:\s+|\/\/.*|\/\*[\s\S]*?\*\/)*/y;
const REGULAR_EXPRESSION = /\/(?:[^\\/[]|\\.|\[(?:[^\\\]]|\\.)*\])+\/\w*/y;
const LITERAL = /(["'`])(?:\\[\s\S]|(?!\1)[^\\])*\1|0[box]\w+|(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:e[+-]?\d+)?n?/iy;
const WORD = /[\p{ID_Continue}$#\\]+/uy;
const SIGN = /\.\.\.|=>|\+\+|--|\?\.(?!\d)|[=!]==|(?:>>>|<<|>>|\*\*|&&|\|\||\?\?|[-+*/%&|^<>=!])=?|[\s\S]/y;

/** From the loosest. */
const LEVELS = ["== != === !==", "< > <= >= in instanceof", "<< >> >>>", "+ -", "* / %"].map((level) =>
  level.split(" "),
);
const UNGUARDED = ["in", "instanceof", "<<", ">>", ">>>"];
const GLUE = /^(\??\.|\*\*|[-+*!~]|\+\+|--|typeof|void|delete|new|await|function)$/;
const STATEMENT = /^(return|throw|const|let|var|if|else|for|while|do|switch|case|try|catch|finally|yield)$/;
const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}" };

/**
 * Turns `a < b` into a call, and so for equality and arithmetic: JavaScript has no other way to see both operands.
 * The text must be valid JavaScript.
 */
export function guardOperators(expression: string): { code: string; hasLineComment: boolean } {
  const reader = new Reader(expression);
  return { code: reader.readUntil("", 0), hasLineComment: reader.hasLineComment };
}

class Reader {
  hasLineComment = false;
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  readUntil(closer: string, depth: number): string {
    if (depth > MAX_EXPRESSION_DEPTH) throw new InputError(`its brackets are over ${MAX_EXPRESSION_DEPTH} deep`);
    const pieces: Piece[] = [];
    for (;;) {
      const space = this.#take(SPACE) ?? "";
      this.hasLineComment ||= space.replace(/\/\*[\s\S]*?\*\//g, "").includes("//");
      const next = this.#text.charAt(this.#at);
      if (next === closer) break;
      if (")]}".includes(next)) throw new InputError("its brackets do not match");
      const before = pieces.at(-1);
      const piece = next in CLOSERS ? this.#group(before, depth) : this.#token(before);
      const continues = piece.role === "binary" || /^(\??\.|\*\*|[([`])/.test(piece.text);
      // A line's end may stand for a semicolon.
      if (space.includes("\n") && before?.role === "operand" && !continues)
        pieces.push({ text: "\n", role: "boundary" });
      pieces.push(piece);
    }
    this.#at++;
    return rewritten(pieces);
  }

  #group(before: Piece | undefined, depth: number): Piece {
    const opener = this.#text.charAt(this.#at++);
    const closer = CLOSERS[opener] as string;
    const isStatement =
      opener === "{"
        ? /(^(=>|else|do|try|catch|finally|;)|\))$/.test(before?.text ?? "")
        : before?.role === "boundary" && /^(if|for|while|switch|catch)$/.test(before.text);
    return { text: opener + this.readUntil(closer, depth + 1) + closer, role: isStatement ? "boundary" : "operand" };
  }

  #token(before: Piece | undefined): Piece {
    const followsOperand = before?.role === "operand";
    const literal = this.#take(LITERAL) ?? (followsOperand ? undefined : this.#take(REGULAR_EXPRESSION));
    if (literal) return { text: literal, role: "operand" };
    const word = this.#take(WORD);
    const text = word ?? (this.#take(SIGN) as string);
    if (word && /^\??\.$/.test(before?.text ?? "")) return { text, role: "operand" };
    if (followsOperand && LEVELS.flat().includes(text)) return { text, role: "binary" };
    if (followsOperand && (text === "++" || text === "--")) return { text, role: "operand" };
    if (GLUE.test(text)) return { text, role: "glue" };
    const isName = word && !STATEMENT.test(word) && !(word === "of" && followsOperand);
    return { text, role: isName ? "operand" : "boundary" };
  }

  #take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    const found = pattern.exec(this.#text)?.[0];
    this.#at += found?.length ?? 0;
    return found;
  }
}

function rewritten(pieces: Piece[]): string {
  const [first, rest] = splitAt(pieces, ({ role }) => role === "boundary");
  return [atLevel(first, 0), ...rest.flatMap(([boundary, run]) => [boundary, atLevel(run, 0)])].join(" ").trim();
}

function atLevel(pieces: Piece[], level: number): string {
  const operators = LEVELS[level];
  if (!operators) return pieces.map(({ text }) => text).join(" ");
  const [first, rest] = splitAt(pieces, ({ role, text }) => role === "binary" && operators.includes(text));
  return rest.reduce(
    (left, [operator, run]) => {
      const right = atLevel(run, level + 1);
      const asksForAbsence = level === 0 && [left, right].some((side) => side === "null" || side === "undefined");
      if (asksForAbsence || UNGUARDED.includes(operator)) return `${left} ${operator} ${right}`;
      return `${OPERATE}(${left}, "${operator}", ${right})`;
    },
    atLevel(first, level + 1),
  );
}

function splitAt(pieces: Piece[], splits: (piece: Piece) => boolean): [Piece[], [separator: string, Piece[]][]] {
  const first: Piece[] = [];
  const rest: [string, Piece[]][] = [];
  for (const piece of pieces) {
    if (splits(piece)) rest.push([piece.text, []]);
    else (rest.at(-1)?.[1] ?? first).push(piece);
  }
  return [first, rest];
}
