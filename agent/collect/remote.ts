import path from "node:path";
import { InputError } from "../../lib/errors.ts";
import { type Located, locate } from "../../lib/files/locate.ts";
import { diskTree } from "../../lib/files/tree.ts";
import { fetchRemote } from "../../lib/gateway/fetch-remote.ts";
import { fileNameOf } from "../../lib/gateway/remote-request.ts";
import type { RemoteRequest } from "../../lib/run/job.ts";
import { loginsOf, remoteReportOf } from "../gateway.ts";
import type { CollectContext } from "./kind.ts";

export async function collectRemote(request: RemoteRequest, context: CollectContext): Promise<Located> {
  const { processStep } = request;
  const report = processStep === undefined ? undefined : await remoteReportOf(context, processStep);
  if (processStep !== undefined && !report) throw new InputError("its process was not started, or cannot be found");
  const folder = await context.makeFolder();
  const name = fileNameOf(request);
  const file = path.join(folder, name);
  const readAs = await fetchRemote(loginsOf(context), { request, report, file, signal: context.signal });
  const located = await locate(diskTree, folder, { path: name, companions: [] });
  return "error" in located ? located : { ...located, readAs };
}
