import type { Problems } from "../problems.ts";
import { childNamed, membersOf, type Node } from "../structure.ts";
import { MAX_ID_LENGTH, type Values } from "../values.ts";
import { translateCheck } from "./checks.ts";
import { implied, setAttribute, takeText, unlessBlank } from "./rewriting.ts";

/** Rewrites an rTest 1 scenario's nodes as the current grammar's, in place. Gives the author, who has no place there. */
export function translateRtest1(root: Node, values: Values): { author?: string } {
  const { problems } = values;
  const author = takeText(root, "author")?.written;
  const name = childNamed(root, "name");
  const project = childNamed(root, "project");
  if (name && project) problems.error(project, "<project> is already given by <name>", "Remove <project>.");
  if (name) name.name = "project";
  setAttribute(root, "fme", takeText(root, "fme_path"), problems);
  if (!root.attributes.has("trylaunchfolder")) {
    root.attributes.set("trylaunchfolder", implied("trylaunchfolder", "true", root));
  }

  const tests = membersOf(root, "rtestCollection").filter((child) => child.name === "rtest");
  const newId = idMaker(tests.flatMap((test) => test.attributes.get("id")?.written.trim() ?? []));
  for (const test of tests) {
    const label = takeText(test, "name");
    if (!test.attributes.has("id")) test.attributes.set("id", implied("id", newId(label?.written ?? ""), test));
    setAttribute(test, "label", label, problems);
    setAttribute(test, "enabled", takeText(test, "enabled"), problems);
    translateDeletion(test, problems);
    for (const process of membersOf(test, "processCollection")) {
      setAttribute(process, "label", takeText(process, "description"), problems);
      setAttribute(process, "copylogto", takeText(process, "logfile"), problems);
    }
    for (const check of membersOf(test, "checkCollection")) translateCheck(check, values);
  }
  return { author };
}

function translateDeletion(test: Node, problems: Problems): void {
  const pattern = unlessBlank(childNamed(test, "deletebefore")?.text);
  if (!pattern) takeText(test, "deletebefore");
  else if (/\[.+\]/.test(pattern.written)) {
    const message = "Square brackets stand for themselves here, and not for a set of characters as in rTest 1";
    problems.warn(pattern, message, "Use ? or *.");
  }
}

/** Ids come from names, so that they outlast tests being added or moved. A repeated name gets a number. */
function idMaker(written: string[]): (name: string) => string {
  const taken = new Set(written);
  const uses = new Map<string, number>();
  return (name) => {
    const plain = name.normalize("NFD").replace(/(?<=[a-z])\p{M}+/giu, "");
    const words: string[] =
      plain
        .normalize()
        .toLowerCase()
        .match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
    if (!/^\p{L}/u.test(words[0] ?? "")) words.unshift("test");
    const stem = [...words.join("-")].slice(0, MAX_ID_LENGTH / 2 - 10).join("");
    for (let use = (uses.get(stem) ?? 0) + 1; ; use++) {
      const id = use === 1 ? stem : `${stem}-${use}`;
      if (taken.has(id)) continue;
      uses.set(stem, use);
      taken.add(id);
      return id;
    }
  };
}
