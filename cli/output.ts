import { formatDiagnostic } from "../lib/reports/diagnostics.ts";
import { terminalReport, testLine } from "../lib/reports/terminal.ts";
import { harmless } from "../lib/reports/wording.ts";
import type { Engine } from "../lib/run/engine.ts";
import type { RunResult } from "../lib/run/result.ts";

export type Format = "text" | "json";

/** Progress and problems go to stderr, so that stdout holds results alone. */
export function note(text: string): void {
  process.stderr.write(`${text}\n`);
}

export function printResult(result: RunResult, format: Format, locate: (key: string) => string): void {
  const colour = process.stdout.isTTY === true && !process.env.NO_COLOR;
  process.stdout.write(format === "json" ? `${JSON.stringify(result)}\n` : terminalReport(result, { colour, locate }));
  if (result.report) process[format === "json" ? "stderr" : "stdout"].write(`Report: ${result.report}\n`);
}

export function printDiagnostics(diagnostics: RunResult["diagnostics"]): void {
  for (const diagnostic of diagnostics ?? []) note(`${formatDiagnostic(diagnostic).trimEnd()}\n`);
}

/** On a terminal, one line that is rewritten. In a log, a line a change. */
export function progress(): NonNullable<Engine["listener"]> & { end(): void } {
  const { stderr } = process;
  let last = "";
  const show = (text: string): void => {
    if (text === last) return;
    last = text;
    if (stderr.isTTY) stderr.write(`\r\x1b[K${text.slice(0, (stderr.columns || 80) - 1)}`);
    else if (text) note(text);
  };
  return {
    activity: (text) => show(harmless(text)),
    testEnded(test): void {
      const line = `${test.status}  ${testLine(test)}`;
      show(stderr.isTTY ? "" : line);
      if (stderr.isTTY && test.status !== "passed") note(line);
    },
    end: () => show(""),
  };
}
