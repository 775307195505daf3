import { ASSAY_NAMESPACE } from "../namespaces.ts";
import { type Comment, printScenario } from "../print.ts";
import type { Node } from "../structure.ts";
import { SECTION } from "../xml/outline.ts";

/** The text of a translated scenario, with the comments of its original `text`. */
export function upgradedText(root: Node, text: string, author: string | undefined): string {
  const comments = [...text.matchAll(SECTION)]
    .filter(([section]) => section.startsWith("<!--"))
    .map(({ 0: section, index }): Comment => ({ offset: index, text: section.slice("<!--".length, -"-->".length) }));
  if (author) comments.push({ offset: root.offset, text: ` Author: ${author} ` });
  return printScenario(root, ASSAY_NAMESPACE, comments);
}
