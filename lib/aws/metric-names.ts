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
