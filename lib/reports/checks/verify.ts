import type { VerifyCheckResult } from "../../run/result.ts";
import type { Lines } from "./kinds.ts";

export function verifyLines({ status, source, message }: VerifyCheckResult): Lines {
  const expression = source.replace(/\s*\n\s*/g, " ");
  return [status === "failed" ? `expected true, observed false   (${expression})` : undefined, message];
}
