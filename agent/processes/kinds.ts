import type { Program } from "../../lib/scenario/model.ts";
import { admitAge, runAge } from "./age.ts";
import { admitCl, runClCommand } from "./cl.ts";
import { findCommand, runCommand } from "./command.ts";
import { admitComponent, runComponent } from "./component.ts";
import { admitJob, runJob } from "./job.ts";
import type { ProcessKind } from "./kind.ts";
import { findWorkspace, runWorkspace } from "./workspace.ts";

const KINDS: { [P in Program as P["kind"]]: ProcessKind<P> } = {
  age: { admit: admitAge, run: runAge },
  cl: { admit: admitCl, run: runClCommand },
  command: { admit: findCommand, run: runCommand },
  component: { admit: admitComponent, run: runComponent },
  job: { admit: admitJob, run: runJob },
  workspace: { admit: findWorkspace, run: runWorkspace },
};

export const kindOf = (program: Program): ProcessKind => KINDS[program.kind] as ProcessKind;
