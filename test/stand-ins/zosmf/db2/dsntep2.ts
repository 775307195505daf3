import { lacks } from "../endings.ts";
import { digitsOf, external, SqlError, statementsIn } from "./database.ts";

const PAGE_WIDTH = 132;
const MARGIN = 8;
/** DSNTEP2 cuts a longer string without a word. */
const MAX_COLUMN = 120;
const ROWS_PER_PAGE = 55;
const NUMBER_WIDTHS = { SMALLINT: 6, INTEGER: 11, BIGINT: 20, REAL: 14, DOUBLE: 23 };
const TEXT_WIDTHS = { DATE: 10, TIME: 8, TIMESTAMP: 26 };

function layoutOf(column, index) {
  const { name, type, length } = column;
  const numberWidth = type === "DECIMAL" ? length + 2 : NUMBER_WIDTHS[type];
  const width = Math.max(name.length, Math.min(numberWidth ?? TEXT_WIDTHS[type] ?? length, MAX_COLUMN));
  const centred = (text) => text.padStart((width + text.length) >> 1).padEnd(width);
  const shown = (value) => {
    if (type === "REAL" || type === "DOUBLE") return Number(value).toExponential().toUpperCase();
    if (type !== "DECIMAL") return external(column, value).slice(0, width);
    const { sign, whole, fraction } = digitsOf(column, value);
    return `${sign}${whole}.${fraction}`;
  };
  const cell = (row) =>
    row[index] === null ? centred("?") : shown(row[index])[numberWidth ? "padStart" : "padEnd"](width);
  return { width, heading: centred(name), cell };
}

/** Columns that do not fit beside each other go to further pages, where the rows' numbers tie them together. */
function partitions(layouts) {
  const parts = [];
  let used = PAGE_WIDTH;
  for (const layout of layouts) {
    if (used + layout.width + 3 > PAGE_WIDTH) {
      parts.push([]);
      used = MARGIN + 1;
    }
    parts.at(-1).push(layout);
    used += layout.width + 3;
  }
  return parts;
}

function report({ columns, rows }, newPage) {
  const lines = [];
  for (let first = 0; first < rows.length; first += ROWS_PER_PAGE) {
    for (const [number, part] of partitions(columns.map(layoutOf)).entries()) {
      const boxed = (cells) => `| ${cells.join(" | ")} |`;
      const heading = boxed(part.map((layout) => layout.heading));
      const rule = `${" ".repeat(MARGIN + 1)}+${"-".repeat(heading.length - 2)}+`;
      const body = rows
        .slice(first, first + ROWS_PER_PAGE)
        .map((row, index) => ` ${`${first + index + 1}_`.padStart(MARGIN)}${boxed(part.map(({ cell }) => cell(row)))}`);
      if (first || number) lines.push(newPage());
      lines.push(rule, " ".repeat(MARGIN + 1) + heading, rule, ...body, rule);
    }
  }
  return [...lines, `0SUCCESSFUL RETRIEVAL OF ${String(rows.length).padStart(10)} ROW(S)`];
}

/** Prints each statement with its result, and carries on after an error. */
export async function dsntep2(step) {
  if (!/^(\/ALIGN\((MID|LHS)\))?$/.test(step.parm)) throw lacks(`THE DSNTEP2 PARAMETERS ${step.parm}`);
  let pages = 0;
  const newPage = () => `1PAGE ${String(++pages).padStart(4)}`;
  let rc = 0;
  for (const sql of statementsIn(step)) {
    step.print("SYSPRINT", [newPage(), " ***INPUT STATEMENT:", ...sql.match(/.{1,72}/g).map((line) => `   ${line}`)]);
    try {
      const result = await step.system.db2.execute(sql);
      const done = `0SUCCESSFUL ${sql.split(" ")[0].toUpperCase()} OF ${String(result.changed).padStart(10)} ROW(S)`;
      step.print("SYSPRINT", result.columns ? report(result, newPage) : [done]);
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      step.print("SYSPRINT", ["0SQLERROR ON   SELECT    COMMAND, PREPARE   FUNCTION", ...error.lines]);
      rc = 8;
    }
  }
  return rc;
}
