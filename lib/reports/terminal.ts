import type { JobFacts } from "../gateway/model.ts";
import type { CheckResult, ProcessResult, RunResult, Status, TestResult } from "../run/result.ts";
import { countsOf } from "../run/result.ts";
import { expectationOf, formatDuration, harmless, tally, visibleValue } from "./wording.ts";

export interface TerminalOptions {
  colour: boolean;
  /** Where a reader finds the object with this key. */
  locate(key: string): string;
}

const COLOURS: Record<string, number> = { passed: 32, failed: 31, error: 35, skipped: 33, cancelled: 33, warning: 33 };
const MAX_SOURCE_LINE = 160;
const MAX_STEPS = 8;

/** A line a test, then what went wrong, then the verdict. */
export function terminalReport(run: RunResult, options: TerminalOptions): string {
  const paint = painter(options);
  const heading = harmless([run.project, run.scenario].filter(Boolean).join(": "));
  const tests = run.tests.flatMap((test) => [
    `  ${paint(test.status)}${" ".repeat(9 - test.status.length)}${testLine(test)}`,
    ...test.processes.flatMap(({ job }) => (job ? " ".repeat(11) + jobLine(job) : [])),
  ]);
  const details = run.tests.flatMap((test) => faultsOf(run, test, options).map(({ text }) => text));
  return `${[[heading, ...tests].join("\n"), ...details, verdictLine(run, paint)].join("\n\n")}\n`;
}

/** What a test has that did not pass, or that passed with a warning. */
export function faultsOf(
  run: RunResult,
  test: TestResult,
  options: TerminalOptions,
): { status: Status; summary: string; text: string }[] {
  return [...test.processes, ...test.checks].filter(needsAttention).map((item) => {
    const word = item.status === "failed" || item.status === "error" ? item.status : "warning";
    const title = `${painter(options)(word)}  ${harmless(`${test.label ?? test.id} > ${nameOf(item)}`)}`;
    const fact = "title" in item ? item.message : checkFacts(item).find(Boolean);
    return {
      status: item.status,
      summary: `${nameOf(item)}: ${fact}`,
      text: [title, ...detailOf(run, item, options)].join("\n"),
    };
  });
}

function painter({ colour }: TerminalOptions): (word: string) => string {
  return (word) => (colour && word in COLOURS ? `\x1b[${COLOURS[word]}m${word}\x1b[0m` : word);
}

export function testLine(test: TestResult): string {
  const time = test.durationMs === undefined ? "" : `  ${formatDuration(test.durationMs)}`;
  const name = test.label ? `${test.id}: ${test.label}` : test.id;
  const change = test.change === undefined || test.change === "new" ? "" : `  [${test.change}]`;
  return harmless(`${name}${time}${change}${test.message ? `  (${test.message})` : ""}`);
}

function jobLine({ name, id, code = "no code", steps = [] }: JobFacts): string {
  const each = steps.slice(0, MAX_STEPS).map((step) => `${step.name} ${step.code ?? "no code"}`);
  const more = steps.length > MAX_STEPS ? `, and ${steps.length - MAX_STEPS} more` : "";
  return harmless(`job ${name}(${id})  ${code}${each.length > 0 ? `  (${each.join(", ")}${more})` : ""}`);
}

function needsAttention(item: ProcessResult | CheckResult): boolean {
  return item.status === "failed" || item.status === "error" || item.warnings !== undefined;
}

function nameOf(item: ProcessResult | CheckResult): string {
  return item.label ?? item.id ?? ("title" in item ? item.title : item.source);
}

function detailOf(run: RunResult, item: ProcessResult | CheckResult, options: TerminalOptions): string[] {
  const gutter = `  ${item.line} | `;
  const sourceLine = item.sourceLine.replaceAll("\t", " ").replace(/^ +/, "  ");
  const facts = [
    ...("title" in item ? [item.message, item.log && `log: ${options.locate(item.log)}`] : checkFacts(item)),
    ...(item.warnings ?? []).map((warning) => `warning: ${warning}`),
  ];
  return [
    harmless(`  ${run.scenario}:${item.line}:${item.column}`),
    gutter + harmless(sourceLine.length > MAX_SOURCE_LINE ? `${sourceLine.slice(0, MAX_SOURCE_LINE)}…` : sourceLine),
    ...facts
      .flatMap((fact) => (fact ? fact.split("\n") : []))
      .map((fact) => " ".repeat(gutter.length + 2) + harmless(fact)),
  ];
}

function checkFacts(check: CheckResult): (string | undefined)[] {
  if (check.kind !== "value") return [check.message];
  const observed = check.observed === undefined ? "" : `, observed ${visibleValue(check.observed, check.expected)}`;
  const isJudged = check.status !== "error" || observed !== "";
  return [
    isJudged ? `expected ${expectationOf(check)}${observed}   (${check.source})` : undefined,
    check.reading && `read as ${check.reading}`,
    check.message,
  ];
}

function verdictLine(run: RunResult, paint: (word: string) => string): string {
  const checks = run.tests.flatMap((test) => test.checks);
  const parts = [tally("test", countsOf(run.tests)), tally("check", countsOf(checks))].filter(Boolean);
  const time = run.durationMs === undefined ? "" : `  in ${formatDuration(run.durationMs)}`;
  const lines = [parts.length > 0 ? parts.join("; ") + time : undefined, run.message && harmless(run.message)].filter(
    Boolean,
  );
  return `${paint(run.status)}  ${lines.join("\n  ")}`;
}
