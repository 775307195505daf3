import { InputError } from "../errors.ts";
import type { Layer } from "./dataset.ts";
import type { SourceFile } from "./file-reader.ts";
import { mapLines } from "./tables/numbered-lines.ts";
import { countRows, tableLayer } from "./tables/table-layer.ts";

interface Line {
  text: string;
  number: number;
}

const ATTRIBUTES = [
  { name: "text_line_data", type: "text", of: ({ text }: Line) => text },
  { name: "text_line_length", type: "integer", of: ({ text }: Line) => String(Buffer.byteLength(text)) },
  { name: "text_line_number", type: "integer", of: ({ number }: Line) => String(number) },
];

export async function layersOf(file: SourceFile): Promise<Layer[]> {
  return [
    tableLayer<Line>("text_line", () => ({
      attributes: async () => ATTRIBUTES.map(({ name, type }) => ({ name, type })),
      count: () => file.once("line count", () => countRows(mapLines(file, lineOf))),
      rows: (warnings) => mapLines(file, lineOf, warnings),
      value: (line, column) => ATTRIBUTES[column]?.of(line) ?? null,
    })),
  ];
}

function lineOf(text: string, number: number): Line {
  if (text.includes("\0")) throw new InputError(`line ${number} is not text: it has a zero byte`);
  return { text, number };
}
