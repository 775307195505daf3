import type { Node } from "./structure.ts";
import type { Values } from "./values.ts";

/** Of one test's notes together, which travel in every outline of its run. */
const MAX_NOTE_CHARACTERS = 4000;

/** Each keeps its lines, without the scenario's indentation. */
export function notesOf(test: Node, values: Values): string[] | undefined {
  const notes = test.children
    .filter(({ name }) => name === "note")
    .map(({ text }) => (values.of(text) ?? "").replace(/^[ \t]+/gm, ""));
  if (notes.join("").length > MAX_NOTE_CHARACTERS) {
    const message = `The test's notes are longer than the limit of ${MAX_NOTE_CHARACTERS} characters`;
    values.problems.error(test, message, "Shorten them, or name a document that has the rest.");
  }
  return notes.length > 0 ? notes : undefined;
}
