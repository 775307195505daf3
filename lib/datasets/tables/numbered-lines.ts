import { InputError } from "../../errors.ts";
import { readLines } from "../../text/lines.ts";
import type { SourceFile } from "../file-reader.ts";

const GUESSED = "Text that is not UTF-8 was read as Windows-1252. Set encoding on the source to choose.";

/** Turns each line into a row or into nothing. Unlike a log, data must fit the encoding that is stated. */
export async function* mapLines<Row>(
  { path, options: { encoding } }: SourceFile,
  rowOf: (line: string, number: number) => Row | undefined,
  warnings?: Set<string>,
): AsyncIterable<Row[]> {
  const onGuess = (): void => {
    if (encoding) throw new InputError(`it is not valid ${encoding}. Set encoding on the source`);
    warnings?.add(GUESSED);
  };
  const marksBadBytes = encoding !== undefined && !/^utf/i.test(encoding);
  let number = 0;
  for await (const lines of readLines(path, encoding, onGuess)) {
    const rows: Row[] = [];
    for (const line of lines) {
      number++;
      if (marksBadBytes && line.includes("\uFFFD")) {
        throw new InputError(`line ${number} is not valid ${encoding}. Set encoding on the source`);
      }
      const row = rowOf(line, number);
      if (row !== undefined) rows.push(row);
    }
    yield rows;
  }
}
