import { hasWildcard } from "../files/find.ts";
import type { Drafting, Element, Output } from "./draft.ts";
import { pathFrom, stemOf } from "./elements.ts";
import type { Inputs } from "./inputs.ts";

const NAMESPACE = "urn:assay:scenario:1";
const ABOUT = `Made by "assay init" from output that was known to be good. Paths start at this file's folder.
After a change that is meant, refresh the baselines with the update-baselines flag of "assay run".`;
const IGNORING = 'In a <compare>, ignore="loaded_at" leaves out a field that changes with every run.';
const NO_PROCESS = `To make the output in each run, put this before a test's <checkCollection>:
<processCollection><process><command program="./my-pipeline"/></process></processCollection>`;

/** With programs, one test that runs them all. Without, a test for each output. */
export function scenarioOf({ programs, outputs }: Inputs, drafting: Drafting): Element {
  const [first] = programs;
  const idOf = uniqueNames();
  const tests = first
    ? [testOf(idOf(stemOf(first.input)), processesOf({ programs, outputs }, drafting), outputs.flatMap(freshChecks))]
    : outputs.map((output) => testOf(idOf(stemOf(output)), [], output.checks));
  const compares = outputs.some(({ checks }) => checks.some(({ children }) => children?.[1]?.name === "compare"));
  return {
    name: "scenario",
    attributes: { xmlns: NAMESPACE },
    comment: compares ? `${ABOUT}\n${IGNORING}` : ABOUT,
    children: [{ name: "rtestCollection", comment: first ? undefined : NO_PROCESS, children: tests }],
  };
}

/** Gives names that any file system and any flag can take, and that differ in more than letter case. */
export function uniqueNames(): (wanted: string) => string {
  const taken = new Set<string>();
  return (wanted) => {
    const words = wanted.normalize("NFC").match(/[\p{L}\p{N}_]+/gu) ?? ["output"];
    const plain = [...words.join("-")].slice(0, 60).join("");
    const stem = /^(con|prn|aux|nul|com\d|lpt\d)$/i.test(plain) ? `${plain}_` : plain;
    let name = stem;
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${stem}-${copy}`;
    taken.add(name.toLowerCase());
    return name;
  };
}

function testOf(id: string, processes: Element[], checks: Element[]): Element {
  const collections = [
    { name: "processCollection", children: processes },
    { name: "checkCollection", children: checks },
  ];
  return { name: "rtest", attributes: { id }, children: collections.filter(({ children }) => children.length > 0) };
}

/** Only what a program is known to write is deleted, since the user may have no other copy of the rest. */
function processesOf({ programs, outputs }: Inputs, { folder, note }: Drafting): Element[] {
  const unclaimed = new Set(outputs);
  const processes = programs.map((program) => {
    const { element, writes } = program.process(outputs);
    const doomed = writes
      .filter((output) => unclaimed.delete(output) && !output.isFolder)
      .map(({ parts }) => parts.map((part) => pathFrom(folder, part)))
      .filter((parts) => parts.every((part) => !hasWildcard(part) && !/,|^\s|\s$/.test(part)));
    return {
      ...element,
      attributes: { ...element.attributes, deletebefore: doomed.flat().join(",") || undefined },
      comment: outputs.length > 0 ? 'An output with fresh="true" fails unless this run has written it.' : undefined,
    };
  });
  for (const { given } of unclaimed) note(`No parameter leads to ${given}. Its checks fail unless the run writes it.`);
  if (outputs.length === 0 && !programs.some(({ hasOwnChecks }) => hasOwnChecks))
    note("No output was found, so the scenario has no checks. Name the output as well.");
  return processes;
}

function freshChecks({ checks }: Output): Element[] {
  const fresh = (child: Element): Element =>
    child.name === "source" ? { ...child, attributes: { ...child.attributes, fresh: "true" } } : child;
  return checks.map((check) => ({ ...check, children: check.children?.map(fresh) }));
}
