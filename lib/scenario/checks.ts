import { CHECK_KINDS } from "./checks/kinds.ts";
import { buildVerify } from "./checks/verify.ts";
import type { Check, Source } from "./model.ts";
import { buildSource, type SourceUse } from "./sources.ts";
import { childNamed, type Node } from "./structure.ts";
import type { Values } from "./values.ts";

export function buildCheck(node: Node, namedSources: Map<string, Node>, values: Values): Check | undefined {
  const sourceNode = childNamed(node, "source");
  const judging = node.children.find(({ name }) => Object.hasOwn(CHECK_KINDS, name));
  let isRead = false;
  const observed = (use: SourceUse): Source | undefined => {
    isRead = true;
    if (sourceNode) return buildSource(sourceNode, namedSources, values, use);
    return node.flawed ? undefined : values.problems.error(node, "<check> needs a <source>");
  };
  const names = { id: values.text(node, "id"), label: values.text(node, "label") };
  if (node.name === "verify") return buildVerify(node, { values, names });
  const check = judging && CHECK_KINDS[judging.name]?.build(judging, { values, names, namedSources, observed });
  if (judging && sourceNode && !isRead)
    values.problems.error(sourceNode, `<${judging.name}> reads no <source>`, "Remove it.");
  return check;
}
