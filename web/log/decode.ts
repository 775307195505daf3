import { withoutColours } from "../../lib/reports/html-severity.ts";
import type { TextFile } from "../data/source.ts";

export const MAX_BYTES = 32_000_000;
/** More would be taller than browsers let a page be. */
export const MAX_LINES = 500_000;
const SAMPLE_BYTES = 4096;

const UTF8 = new TextDecoder("utf-8", { fatal: true });
const WESTERN = new TextDecoder("windows-1252");

export async function readText(response: Response): Promise<TextFile> {
  const reader = response.body?.getReader();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  while (reader && size <= MAX_BYTES) {
    const { value } = await reader.read();
    if (!value) break;
    chunks.push(value);
    size += value.length;
  }
  await reader?.cancel();
  const lines = linesOf(decoded(new Uint8Array(await new Blob(chunks).slice(0, MAX_BYTES).arrayBuffer())));
  return { lines: lines.slice(0, MAX_LINES), isCapped: size > MAX_BYTES || lines.length > MAX_LINES };
}

export function linesOf(text: string): string[] {
  const lines = withoutColours(text).split(/\r\n?|\n/);
  if (lines.at(-1) === "") lines.pop();
  return lines;
}

/** Several programs may write to one log, so each line is UTF-8 or Windows-1252 by itself. */
function decoded(bytes: Uint8Array): string {
  const wide = utf16Of(bytes.subarray(0, SAMPLE_BYTES));
  if (wide) return new TextDecoder(wide).decode(bytes);
  const whole = asUtf8(bytes);
  if (whole !== undefined) return whole;
  const lines: string[] = [];
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = bytes.indexOf(10, start) + 1 || bytes.length;
    const line = bytes.subarray(start, end);
    lines.push(asUtf8(line) ?? WESTERN.decode(line));
  }
  return lines.join("");
}

function asUtf8(bytes: Uint8Array): string | undefined {
  try {
    return UTF8.decode(bytes);
  } catch {
    return undefined;
  }
}

function utf16Of(head: Uint8Array): string | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  const zeros = (parity: number): number => head.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (odd > head.length / 20 && odd > 4 * even) return "utf-16le";
  return even > head.length / 20 && even > 4 * odd ? "utf-16be" : undefined;
}
