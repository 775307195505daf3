import { conditionKind } from "./condition.ts";
import type { CheckKind } from "./kind.ts";

/** By element. */
export const CHECK_KINDS: Record<string, CheckKind> = {
  condition: conditionKind,
};
