import { JclError, lacks } from "../endings.ts";

const LAST_COLUMN = 71;
const RESUME_COLUMN = 16;

/** The operands of one card, which end at the first blank outside apostrophes. */
function operandsOf(text, startsQuoted) {
  let isQuoted = startsQuoted;
  for (let at = 0; at < text.length; at++) {
    if (text[at] === "'") isQuoted = !isQuoted;
    else if (text[at] === " " && !isQuoted) return { text: text.slice(0, at), isQuoted };
  }
  return { text, isQuoted };
}

function continued(first, cards) {
  let { text, isQuoted } = operandsOf(first, false);
  while (isQuoted || text.endsWith(",")) {
    while (cards[0]?.startsWith("//*")) cards.shift();
    const card = (cards.shift() ?? "").slice(0, LAST_COLUMN).padEnd(LAST_COLUMN);
    const start = card.slice(2).search(/\S/) + 2;
    if (!card.startsWith("// ") || start < 3 || start >= RESUME_COLUMN) {
      throw new JclError("IEFC621I EXPECTED CONTINUATION NOT RECEIVED");
    }
    if (isQuoted && start !== RESUME_COLUMN - 1) throw new JclError("IEFC629I INCORRECT USE OF APOSTROPHE");
    const next = operandsOf(card.slice(start), isQuoted);
    text += next.text;
    isQuoted = next.isQuoted;
  }
  return text;
}

/** Data after DD * also ends at the next statement, unless it has a delimiter of its own. */
function instream(operands, cards) {
  const [, delimiter] = /,DLM='?([^',]{2})/.exec(operands) ?? [];
  const data = [];
  while (cards.length && !(!delimiter && operands[0] === "*" && cards[0].startsWith("//"))) {
    const card = cards.shift();
    if (card.startsWith(delimiter ?? "/*")) break;
    data.push(card);
  }
  return data;
}

/** Cards as statements: name, operation, operands with continuations joined, and any instream data. */
export function statementsOf(allCards) {
  const cards = [...allCards];
  const statements = [];
  while (cards.length) {
    if (!cards[0].startsWith("//") && !cards[0].startsWith("/*")) {
      statements.push({ name: "SYSIN", operation: "DD", operands: "*", data: instream("*", cards) });
      continue;
    }
    const card = cards.shift().slice(0, LAST_COLUMN).padEnd(LAST_COLUMN);
    if (card.trimEnd() === "//") break;
    if (/^(\/\/\*|\/\* )/.test(card)) continue;
    if (card.startsWith("/*")) throw lacks(`THE JES2 STATEMENT ${card.split(" ")[0]}`);
    const [, name, operation, rest] = /^\/\/(\S*) *(\S*) *(.*)$/s.exec(card);
    const operands = continued(rest, cards);
    const hasData = operation === "DD" && /^(\*|DATA)(,|$)/.test(operands);
    statements.push({ name, operation, operands, data: hasData ? instream(operands, cards) : undefined });
  }
  return statements;
}

/** Splits at the commas outside apostrophes and parentheses. */
function split(text) {
  const items = [""];
  let depth = 0;
  for (const token of text.match(/'[^']*'|./gs) ?? []) {
    depth += { "(": 1, ")": -1 }[token] ?? 0;
    if (token === "," && depth === 0) items.push("");
    else items[items.length - 1] += token;
  }
  if (depth) throw new JclError("IEFC622I UNBALANCED PARENTHESIS");
  return items;
}

export const unquoted = (text) => (/^'.*'$/s.test(text) ? text.slice(1, -1).replaceAll("''", "'") : text);
export const subparameters = (text = "") => split(text.replace(/^\((.*)\)$/s, "$1"));

export function parametersOf(items) {
  const positional = [];
  const keywords = {};
  for (const item of items) {
    const [, keyword, value] = /^([^'(=]+)=(.*)$/s.exec(item) ?? [];
    if (!keyword) positional.push(item);
    else if (keyword in keywords) throw new JclError(`IEF618I DUPLICATE KEYWORD ${keyword}`);
    else keywords[keyword] = value;
  }
  return { positional: positional.filter(Boolean), keywords };
}

/** An undefined symbol stays as it is written. A period ends a symbol's name, and goes with it. */
export const substituted = (text, symbols) =>
  text.replace(/&&|&([A-Z@#$][A-Z0-9@#$]{0,7})\.?/g, (whole, name) => symbols[name] ?? whole);

/** Between apostrophes, symbols are replaced in PARM only. */
export const operandsWith = (operands, symbols) =>
  parametersOf(
    split(operands).flatMap((item) =>
      split(
        /^PARM[.=]/.test(item)
          ? substituted(item, symbols)
          : item.replace(/'[^']*'|[^']+/g, (part) => (part[0] === "'" ? part : substituted(part, symbols))),
      ),
    ),
  );
