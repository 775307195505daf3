import type { Logger } from "@aws-lambda-powertools/logger";
import { Metrics, MetricUnit } from "@aws-lambda-powertools/metrics";
import type { Cloud } from "../lib/aws/cloud.ts";
import { METRICS_NAMESPACE, type MetricName, RUN_METRICS } from "../lib/aws/metric-names.ts";
import type { RunSummary } from "../lib/run/result.ts";

type Values = Partial<Record<MetricName, number>>;

const TIMES: string[] = ["RunDuration", "QueueTime"] satisfies MetricName[];

/** As a line of the log, which CloudWatch reads. So it takes no call and no permission. */
export function measure({ deployment }: Cloud, values: Values, runId?: string): void {
  // The state machine's name tells two deployments apart.
  const serviceName = deployment.stateMachineArn.split(":").at(-1);
  const metrics = new Metrics({ namespace: METRICS_NAMESPACE, serviceName });
  for (const [name, value] of Object.entries(values)) {
    metrics.addMetric(name, TIMES.includes(name) ? MetricUnit.Milliseconds : MetricUnit.Count, value);
  }
  if (runId) metrics.addMetadata("runId", runId);
  metrics.publishStoredMetrics();
}

/** The same engine, which also logs and measures each run that it finishes. */
export function measuring(cloud: Cloud, logger: Logger): Cloud {
  const announce = async (run: RunSummary): Promise<void> => {
    await cloud.announce?.(run);
    const { id: runId, scenario, status, message: reason, durationMs } = run;
    logger.info("Run finished", { runId, scenario, status, reason, durationMs });
    measure(cloud, valuesOf(run), runId);
  };
  return { ...cloud, announce };
}

function valuesOf({ status, invalid, createdAt, startedAt, durationMs }: RunSummary): Values {
  return {
    [RUN_METRICS[status as keyof typeof RUN_METRICS]]: 1,
    ...(invalid && { RunsInvalid: 1 }),
    ...(startedAt && { RunDuration: durationMs, QueueTime: Date.parse(startedAt) - Date.parse(createdAt) }),
  };
}
