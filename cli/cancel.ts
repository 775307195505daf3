import { connectToStack } from "../lib/aws/find-stack.ts";
import { EXIT } from "./exit-codes.ts";
import { cancelInCloud, followRun } from "./follow-run.ts";
import { requireRun } from "./runs.ts";

/** Returns once the run is closed, and so its process stopped. */
export async function cancel(runId: string, options: { stack: string }): Promise<number> {
  const cloud = await connectToStack(options.stack);
  await requireRun(cloud.records, runId);
  await cancelInCloud(cloud, runId);
  const { status } = await followRun(cloud, runId);
  process.stdout.write(status === "cancelled" ? `Cancelled ${runId}\n` : `${runId} had already ended: ${status}\n`);
  return EXIT.passed;
}
