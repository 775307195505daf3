import type { Diagnostic } from "../scenario/model.ts";

const WINDOW = 140;
const BEFORE_CARET = 60;

/** Several lines, without a final line end. */
export function formatDiagnostic(diagnostic: Diagnostic): string {
  const { file, line, column, severity, message, suggestion } = diagnostic;
  const margin = " ".repeat(String(line).length);
  const { text, caret } = excerptOf(diagnostic);
  const lines = [`${file}:${line}:${column}: ${severity}: ${message}`];
  if (text.trim()) lines.push(`  ${line} | ${text}`, `  ${margin} | ${" ".repeat(caret)}^`);
  if (suggestion) lines.push(`  ${suggestion}`);
  return lines.map(harmless).join("\n");
}

function excerptOf({ sourceLine, column, sourceColumn = 1 }: Diagnostic): { text: string; caret: number } {
  const index = column - sourceColumn;
  const start = sourceLine.length > WINDOW ? Math.max(0, index - BEFORE_CARET) : 0;
  const before = (start > 0 || sourceColumn > 1 ? "…" : "") + sourceLine.slice(start, index);
  const after = sourceLine.slice(index, start + WINDOW) + (sourceLine.length > start + WINDOW ? "…" : "");
  return { text: before + after, caret: widthOf(before) };
}

/** In a terminal's cells: accents take none, and East Asian characters and emoji two. */
export function widthOf(text: string): number {
  const wide = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu;
  return [...text.replace(/\p{M}/gu, "").replace(wide, "  ")].length;
}

/** One character for one, so that the caret stays in place. */
function harmless(text: string): string {
  return text.replaceAll("\t", " ").replace(/[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu, "\ufffd");
}
