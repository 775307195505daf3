import { compareKind } from "./compare.ts";
import { conditionKind } from "./condition.ts";
import type { CheckKind } from "./kind.ts";
import { reportKind } from "./report.ts";
import { rulesKind } from "./rules.ts";
import { verifyKind } from "./verify.ts";

/** By element. */
export const CHECK_KINDS: Record<string, CheckKind> = {
  condition: conditionKind,
  compare: compareKind,
  ruleCollection: rulesKind,
  compareReport: reportKind,
  verify: verifyKind,
};
