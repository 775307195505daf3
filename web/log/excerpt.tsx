import type { VNode } from "preact";
import { useSource } from "../data/source.ts";
import { words } from "../language/words.ts";
import { Load } from "../parts/load.tsx";
import { useRun } from "../run/context.ts";
import { firstErrorIn, Line, Omissions, type Row, rowsOf } from "./rows.tsx";

const BEFORE = 3;
const LENGTH = 8;

export function LogExcerpt({ testId, file }: { testId?: string; file: string }): VNode {
  const { run, to } = useRun();
  const source = useSource();
  const load = async (): Promise<{ rows: Row[]; hasError: boolean; isCapped?: boolean }> => {
    const text = await source.text(run.id, file);
    const rows = rowsOf(text);
    const error = firstErrorIn(rows);
    const start = Math.max(0, error < 0 ? rows.length - LENGTH : error - BEFORE);
    return { rows: rows.slice(start, start + LENGTH), hasError: error >= 0, isCapped: text.isCapped };
  };
  return (
    <Load name={file} from={load}>
      {({ rows, hasError, isCapped }) => (
        <div class="excerpt">
          <p>
            <span class="quiet">{hasError ? words.atFirstError : isCapped ? words.log : words.endOfLog}</span>
            <a href={to({ test: testId, log: file })}>{words.openLog}</a>
          </p>
          <div class="text">
            {rows.map((row, index) => (
              <Line key={index} row={row} isLog />
            ))}
            {rows.length === 0 && <Line row={{ text: words.emptyFile }} />}
          </div>
          {!hasError && <Omissions file={{ lines: [], isCapped }} />}
        </div>
      )}
    </Load>
  );
}
