import type { RunResult } from "../run/result.ts";
import { formatDiagnostic } from "./diagnostics.ts";
import { shownHooks } from "./hooks.ts";
import { needsAttention, terminalReport } from "./terminal.ts";
import { harmless } from "./wording.ts";

const MAX_LINES = 400;
/** An entity takes up to ten characters, and a line of mail under a thousand. */
const PIECE = /.{1,80}/gsu;

/** What a reader sees where scripts are stripped or off: the verdict, then the terminal's report. */
export function staticSummary(result: RunResult): string {
  const report = (run: RunResult): string[] =>
    terminalReport(run, { colour: false, locate: (key) => key })
      .trimEnd()
      .split("\n");
  const whole = report(result);
  const verdict = whole.slice(whole.lastIndexOf("") + 1);
  const tests = result.tests.filter(
    (test) =>
      test.status !== "passed" || [...shownHooks(test.hooks), ...test.processes, ...test.checks].some(needsAttention),
  );
  const details = report({ ...result, tests });
  const lines = [
    ...verdict,
    "",
    ...(result.diagnostics ?? []).flatMap((diagnostic) => [...formatDiagnostic(diagnostic).split("\n"), ""]),
    ...detailsFirst(details.slice(1, details.lastIndexOf(""))),
  ];
  const left = lines.length - MAX_LINES;
  const shown = [...lines.slice(0, MAX_LINES), ...(left > 0 ? [`… and ${left} more lines`] : [])];
  return [
    '<main class="static">',
    `<h1>${asText(harmless(titleOf(result)))}</h1>`,
    `<pre>${shown.map(asText).join("\n")}</pre>`,
    `<p>Run ${asText(result.id)}. Save this file and open it in a browser for its logs and history.</p>`,
    "</main>",
  ].join("\n");
}

/** The list of tests can be long, and says less than their failures do. */
function detailsFirst(lines: string[]): string[] {
  const split = lines.indexOf("");
  return split < 0 ? lines : [...lines.slice(split + 1), "", ...lines.slice(0, split)];
}

export function titleOf({ status, project, scenario }: RunResult): string {
  return `${status}: ${[project, scenario].filter(Boolean).join(", ")}`;
}

export function asEntities(text: string): string {
  return text.replace(/[^ -~]|[&<>"]/gu, (character) => `&#${character.codePointAt(0)};`);
}

/** A line end inside a tag breaks the file's line and leaves the text whole. */
function asText(text: string): string {
  return (text.match(PIECE) ?? []).map(asEntities).join("<wbr\n>");
}
