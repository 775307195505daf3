import { writeFileSync } from "node:fs";
import path from "node:path";
import type { CheckResult, RunResult } from "../lib/run/result.ts";
import type { Side } from "./workload.ts";

export const ROOT = path.resolve(import.meta.dirname, "..");
export const CACHE = path.join(ROOT, ".cache", "bench");
export const ASSAY = path.resolve(ROOT, process.env.ASSAY_DIST ?? "dist", "assay.js");

interface AssaySide<Result> extends Omit<Side, "args" | "answer"> {
  /** The XML inside one <check>. */
  check: string;
  answer(check: Result): string;
}

/** `assay run`, on a scenario with one check. */
export function assaySide<Result extends CheckResult>(
  folder: string,
  { check, answer, ...side }: AssaySide<Result>,
): Side {
  const file = path.join(folder, `${side.name.replace(/\W+/g, "-")}.xml`);
  const test = `<rtest id="bench"><checkCollection><check>${check}</check></checkCollection></rtest>`;
  writeFileSync(file, `<scenario><rtestCollection>${test}</rtestCollection></scenario>\n`);
  return {
    ...side,
    args: [ASSAY, "run", file, "--format", "json"],
    answer: (stdout) => answer((JSON.parse(stdout) as RunResult).tests[0]?.checks[0] as Result),
  };
}

/** Node, DuckDB and one query. Its answer is the first row, joined by spaces. */
export function duckdbSide(name: string, sql: string): Side {
  const program = `import { DuckDBInstance } from ${JSON.stringify(import.meta.resolve("@duckdb/node-api"))};
    const connection = await (await DuckDBInstance.create()).connect();
    console.log((await connection.runAndReadAll(process.argv[1])).getRows()[0].join(" "));`;
  return { name, args: ["--input-type=module", "--eval", program, "--", sql], answer: (stdout) => stdout.trim() };
}
