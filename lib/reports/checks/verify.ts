import type { VerifyCheckResult } from "../../run/result.ts";
import type { Lines } from "./kinds.ts";

export function verifyLines({ source, message }: VerifyCheckResult): Lines {
  return [message, `expression: ${source.replace(/\s+/g, " ")}`];
}
