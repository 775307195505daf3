import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { TestOutline } from "../../lib/history/model.ts";
import { formatMs } from "../language/format.ts";
import { words } from "../language/words.ts";
import { Some } from "../parts/paging.tsx";
import { Change, Icon } from "../parts/status.tsx";
import { changed, type Query, replace, useKeys } from "../route.ts";
import { useRun } from "./context.ts";
import { byAttention, filtered } from "./filters.ts";

export function TestList(): VNode {
  const { run, route, to } = useRun();
  const { q = "", tag = "", failed, test: selected } = route.query;
  const tests = byAttention(filtered(run.tests, route.query));
  const tags = [...new Set(run.tests.flatMap((test) => test.tags ?? []))].sort();
  const at = tests.findIndex(({ id }) => id === selected);
  const list = useRef<HTMLDivElement>(null);
  const filter = (changes: Query): void => replace(changed(route, changes));
  const toggleFailed = (): void => filter({ failed: failed ? "" : "1" });
  const move = (by: number): void => {
    const next = tests[Math.max(0, at + by)];
    if (next) replace(to({ test: next.id }));
  };
  useKeys({
    j: () => move(1),
    k: () => move(-1),
    f: toggleFailed,
    // An open log's search comes later in the page, and takes the key.
    "/": () => [...document.querySelectorAll<HTMLElement>("input[type=search]")].at(-1)?.focus(),
  });
  useLayoutEffect(() => {
    const box = list.current;
    const row = box?.querySelector<HTMLElement>("[aria-current]");
    if (!box || !row) return;
    box.scrollTop = Math.min(
      row.offsetTop,
      Math.max(box.scrollTop, row.offsetTop + row.offsetHeight - box.clientHeight),
    );
  }, [selected]);
  return (
    <nav class="card test-list" aria-label={words.tests}>
      <div class="filters">
        <input
          type="search"
          aria-label={words.filterTests}
          placeholder={words.filterTests}
          value={q}
          onInput={(event) => filter({ q: event.currentTarget.value })}
        />
        <label>
          <input type="checkbox" checked={!!failed} onChange={toggleFailed} /> {words.failedOnly}
        </label>
        {tags.length > 0 && (
          <select aria-label={words.tag} value={tag} onChange={(event) => filter({ tag: event.currentTarget.value })}>
            <option value="">{words.allTags}</option>
            {tags.map((name) => (
              <option key={name} value={name}>
                {name}
              </option>
            ))}
          </select>
        )}
      </div>
      <div class="rows" ref={list}>
        <Some of={tests} step={200} reach={at}>
          {(shown) => <TestLinks tests={shown} selected={selected} />}
        </Some>
      </div>
      {tests.length < run.tests.length && (
        <p class="foot">
          {words.filteredOut(run.tests.length - tests.length)}{" "}
          <a href={changed(route, { q: "", tag: "", failed: "" })}>{words.clearFilters}</a>
        </p>
      )}
      <p class="foot keys">
        <kbd>j</kbd> <kbd>k</kbd> {words.keys.move} <kbd>/</kbd> {words.keys.filter} <kbd>f</kbd> {words.keys.failed}
      </p>
    </nav>
  );
}

export function TestLinks({ tests, selected }: { tests: TestOutline[]; selected?: string }): VNode {
  const { to } = useRun();
  return (
    <ul class="test-links">
      {tests.map((test) => (
        <li key={test.index}>
          <a href={to({ test: test.id })} aria-current={test.id === selected || undefined}>
            <Icon tone={test.status} />
            <span class="about">
              <span class="label">{test.label ?? test.id}</span> <Change change={test.change} />{" "}
              {test.updated && <span class="chip updated">{words.baselineUpdated}</span>}
              {test.status === "skipped" && test.message && <small>{test.message}</small>}
            </span>
            {test.warnings > 0 && <Icon tone="warning" />}
            <small>{formatMs(test.durationMs)}</small>
          </a>
        </li>
      ))}
    </ul>
  );
}
