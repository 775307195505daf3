export const METRICS_NAMESPACE = "Assay";

export const RUN_METRICS = {
  passed: "RunsPassed",
  failed: "RunsFailed",
  error: "RunsError",
  cancelled: "RunsCancelled",
} as const;

export type MetricName =
  | (typeof RUN_METRICS)[keyof typeof RUN_METRICS]
  | "RunsInvalid"
  | "RunDuration"
  | "QueueTime"
  | "UnmatchedDeliveries"
  | "Ticks";

/** The value of the dimension `service`, which tells two deployments apart. */
export const serviceOf = (stateMachineArn: string): string => stateMachineArn.split(":").at(-1) as string;
