import type { Program } from "../../lib/scenario/model.ts";
import { runCommand } from "./command.ts";
import type { ProcessKind } from "./kind.ts";
import { runWorkspace } from "./workspace.ts";

export const processKinds: { [P in Program as P["kind"]]: ProcessKind<P> } = {
  command: runCommand,
  workspace: runWorkspace,
};
