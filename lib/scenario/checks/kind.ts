import type { ElementRule } from "../grammar-parts.ts";
import type { Check, Source } from "../model.ts";
import type { SourceUse } from "../sources.ts";
import type { Node } from "../structure.ts";
import type { Values } from "../values.ts";

/** The child of a <check> that says how it is judged. */
export interface CheckKind {
  rule: ElementRule;
  /** Undefined once it has reported a problem. */
  build(node: Node, context: CheckContext): Check | undefined;
}

export interface CheckContext {
  values: Values;
  names: Pick<Check, "id" | "label">;
  /** The scenario's sources, by id. */
  namedSources: Map<string, Node>;
  /** The check's own <source>. A kind that does not ask for it must not have one. */
  observed(use: SourceUse): Source | undefined;
}
