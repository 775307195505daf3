import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { type TextFile, useSource } from "../data/source.ts";
import { words } from "../language/words.ts";
import { Download } from "../parts/download.tsx";
import { Load } from "../parts/load.tsx";
import { changed, replace, useKeys } from "../route.ts";
import { useRun } from "../run/context.ts";
import { firstErrorIn, Line, Omissions, rowsOf } from "./rows.tsx";

/** The height of `.line` in log.css. */
const ROW_PX = 20;
const SPARE_ROWS = 30;

interface Props {
  file: string;
  name: string;
  isLog?: boolean;
}

export function Reader(props: Props): VNode {
  const { run } = useRun();
  const source = useSource();
  return (
    <Load name={props.file} from={() => source.text(run.id, props.file)}>
      {(text) => <Text {...props} text={text} />}
    </Load>
  );
}

/** Only the rows in sight are in the page. */
function Text({ file, name, isLog, text }: Props & { text: TextFile }): VNode {
  const { run, route } = useRun();
  const { find = "", line } = route.query;
  const rows = useMemo(() => rowsOf(text), [text]);
  const error = useMemo(() => (isLog ? firstErrorIn(rows) : -1), [rows]);
  const sought = useMemo(
    () => (find ? new RegExp(`(${find.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")})`, "i") : undefined),
    [find],
  );
  const matches = useMemo(
    () => (sought ? rows.flatMap((row, index) => (row.number && sought.test(row.text) ? index : [])) : []),
    [rows, sought],
  );
  const asked = useMemo(() => (line ? rows.findIndex(({ number }) => number === Number(line)) : -1), [rows, line]);
  const current = asked >= 0 ? asked : (matches[0] ?? error);

  const box = useRef<HTMLElement>(null);
  const [top, setTop] = useState(0);
  const reveal = (index: number): void => {
    if (!box.current || index < 0) return;
    box.current.scrollTop = index * ROW_PX - box.current.clientHeight / 3;
    setTop(box.current.scrollTop);
  };
  useLayoutEffect(() => reveal(current), [current]);
  const goTo = (index: number | undefined): void => {
    if (index === undefined) return;
    replace(changed(route, { line: String(rows[index]?.number) }));
    reveal(index);
  };
  const next = (): void => goTo(matches.find((index) => index > current) ?? matches[0]);
  const previous = (): void => goTo(matches.findLast((index) => index < current) ?? matches.at(-1));
  useKeys({ n: next, N: previous, e: () => goTo(error < 0 ? undefined : error) });

  const first = Math.max(0, Math.floor(top / ROW_PX) - SPARE_ROWS);
  const shown = rows.slice(first, first + Math.ceil(innerHeight / ROW_PX) + 2 * SPARE_ROWS);
  const found = matches.length > 0 ? words.match(matches.indexOf(current) + 1, matches.length) : words.noMatch;
  return (
    <>
      <Omissions file={text} />
      <div class="card reader">
        <div class="tools">
          <input
            type="search"
            aria-label={words.search}
            placeholder={words.search}
            value={find}
            onInput={(event) => replace(changed(route, { find: event.currentTarget.value, line: "" }))}
            onKeyDown={(event) => event.key === "Enter" && (event.shiftKey ? previous() : next())}
          />
          <button type="button" aria-label={words.previous} disabled={matches.length === 0} onClick={previous}>
            ↑
          </button>
          <button type="button" aria-label={words.next} disabled={matches.length === 0} onClick={next}>
            ↓
          </button>
          <output class="quiet">{find ? found : words.lines(text.lines.length)}</output>
          {error >= 0 && (
            <button type="button" onClick={() => goTo(error)}>
              {words.firstError}
            </button>
          )}
          <Download runId={run.id} file={file} text={words.download} />
        </div>
        <section
          class="text"
          ref={box}
          // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard can only scroll what it can reach
          tabIndex={0}
          aria-label={name}
          onScroll={(event) => setTop(event.currentTarget.scrollTop)}
        >
          <div style={{ height: `${rows.length * ROW_PX}px`, paddingTop: `${first * ROW_PX}px` }}>
            {shown.map((row, index) => (
              <Line key={first + index} row={row} isLog={isLog} isCurrent={first + index === current} sought={sought} />
            ))}
          </div>
        </section>
      </div>
    </>
  );
}
