import type { Changes } from "../../lib/protection/changes.ts";
import type { Copy, Protection } from "../../lib/protection/model.ts";
import type { Visit } from "../visit.ts";

/** `file` is the saved copy, on this host. */
export interface CopyKind {
  save(copy: Copy, file: string, visit: Visit): Promise<void>;
  changes(copy: Copy, protection: Protection, file: string, visit: Visit): Promise<Changes>;
  restore(copy: Copy, file: string, visit: Visit, isRecovery: boolean): Promise<void>;
}
