import type { VNode } from "preact";
import type { TestOutline } from "../../lib/history/model.ts";
import { isFinished } from "../../lib/run/result.ts";
import { words } from "../language/words.ts";
import { Some } from "../parts/paging.tsx";
import { Icon, isRed } from "../parts/status.tsx";
import { useRun } from "./context.ts";
import { filtered } from "./filters.ts";
import { Hooks } from "./hooks.tsx";
import { DiagnosticCard, Problems } from "./problems.tsx";
import { LoadTest, TestHeading } from "./test.tsx";
import { TestLinks } from "./test-list.tsx";

const SLOWEST = 5;

/** What a run opens on. Filters narrow its failures, and leave its warnings and skipped tests in sight. */
export function Summary(): VNode {
  const { run, route } = useRun();
  const red = run.tests.filter(isRed);
  const failures = filtered(red, route.query);
  const updated = run.tests.filter((test) => test.updated && !failures.includes(test));
  const warned = run.tests.filter((test) => test.warnings > 0 && !test.updated && !failures.includes(test));
  const skipped = run.tests.filter(({ status }) => status === "skipped");
  const passed = run.tests.filter(({ status }) => status === "passed");
  const slowest = passed.toSorted((one, other) => (other.durationMs ?? 0) - (one.durationMs ?? 0)).slice(0, SLOWEST);
  const diagnostics = (
    <Some of={run.diagnostics ?? []} step={50}>
      {(shown) => shown.map((diagnostic, index) => <DiagnosticCard key={index} diagnostic={diagnostic} />)}
    </Some>
  );
  return (
    <>
      {run.invalid && (
        <section>
          <h2>{words.invalid}</h2>
          {diagnostics}
        </section>
      )}
      {run.status === "passed" && passed.length === run.tests.length && updated.length === 0 && (
        <p class="card blank calm">
          <Icon tone="passed" isSilent /> {words.allPassed(passed.length)}
        </p>
      )}
      {!isFinished(run) && red.length === 0 && <p class="card blank">{words.nothingWrongYet}</p>}
      <Problems test={{ hooks: run.hooks, processes: [], checks: [] }} />
      <Explained tests={failures} />
      {failures.length < red.length && <p class="quiet">{words.filteredOut(red.length - failures.length)}</p>}
      {updated.length > 0 && (
        <section>
          <h2 class="group">{words.updatedBaselines}</h2>
          <Explained tests={updated} />
        </section>
      )}
      {(warned.length > 0 || (!run.invalid && !!run.diagnostics?.length)) && (
        <section>
          <h2 class="group">{words.warnings}</h2>
          {!run.invalid && diagnostics}
          <Explained tests={warned} />
        </section>
      )}
      <Listed title={words.skippedTests} tests={skipped} />
      {run.status === "passed" && <Listed title={words.slowest} tests={slowest} />}
      <Hooks hooks={run.hooks} />
    </>
  );
}

function Explained({ tests }: { tests: TestOutline[] }): VNode {
  return (
    <Some of={tests} step={10}>
      {(shown) =>
        shown.map((outline) => (
          <section key={outline.index}>
            <TestHeading outline={outline} isLink />
            <LoadTest outline={outline}>{(test) => <Problems test={test} />}</LoadTest>
          </section>
        ))
      }
    </Some>
  );
}

function Listed({ title, tests }: { title: string; tests: TestOutline[] }): VNode | null {
  if (tests.length === 0) return null;
  return (
    <section>
      <h2 class="group">{title}</h2>
      <div class="card">
        <Some of={tests} step={20}>
          {(shown) => <TestLinks tests={shown} />}
        </Some>
      </div>
    </section>
  );
}
