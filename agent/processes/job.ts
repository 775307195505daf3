import { InputError } from "../../lib/errors.ts";
import type { JobProgram } from "../../lib/zos/model.ts";
import { loginsOf } from "../gateway.ts";
import type { Visit } from "../visit.ts";
import type { ProcessContext, Ran } from "./kind.ts";

export async function admitJob({ connection }: JobProgram, visit: Visit): Promise<void> {
  await loginsOf(visit).loginOf(connection, "zosmf");
}

export function runJob({ connection }: JobProgram, context: ProcessContext): Promise<Ran> {
  return loginsOf(context).use(connection, "zosmf", () =>
    Promise.reject(new InputError("this build cannot reach z/OSMF")),
  );
}
