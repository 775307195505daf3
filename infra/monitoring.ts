import { Duration } from "aws-cdk-lib";
import {
  Alarm,
  type AlarmProps,
  AlarmStatusWidget,
  ComparisonOperator,
  Dashboard,
  GraphWidget,
  type IMetric,
  Metric,
  TreatMissingData,
} from "aws-cdk-lib/aws-cloudwatch";
import { SnsAction } from "aws-cdk-lib/aws-cloudwatch-actions";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import type { IQueue } from "aws-cdk-lib/aws-sqs";
import type { IStateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { Construct } from "constructs";
import { METRICS_NAMESPACE, type MetricName, RUN_METRICS } from "../lib/aws/metric-names.ts";

export interface MonitoringProps {
  /** The dimension of Assay's own metrics. */
  service: string;
  functions: Record<string, IFunction>;
  stateMachine: IStateMachine;
  deadLetters: IQueue;
  topic?: ITopic;
}

/** Of five minutes each. A passing fault is retried, and so only a lasting one is worth an alarm. */
const LASTING = { evaluationPeriods: 3 };

/** Alarms on Assay itself, and a dashboard. A run that fails is no fault of Assay's. */
export class Monitoring extends Construct {
  readonly dashboard: Dashboard;

  constructor(scope: Construct, id: string, { service, functions, stateMachine, deadLetters, topic }: MonitoringProps) {
    super(scope, id);
    const own = (metricName: MetricName, statistic = "Sum"): Metric =>
      new Metric({ namespace: METRICS_NAMESPACE, metricName, statistic, dimensionsMap: { service } });
    const ofFunctions = (metric: string): Metric[] =>
      Object.entries(functions).map(([label, each]) => each.metric(metric, { statistic: "Sum", label }));
    const waiting = deadLetters.metricApproximateNumberOfMessagesVisible();
    const failed = stateMachine.metricFailed();

    const alarm = (name: string, metric: IMetric, alarmDescription: string, more?: Partial<AlarmProps>): Alarm =>
      new Alarm(this, name, {
        metric,
        alarmDescription,
        threshold: 1,
        evaluationPeriods: 1,
        treatMissingData: TreatMissingData.NOT_BREACHING,
        ...more,
      });
    const alarms = [
      alarm("DeadLetters", waiting, "Assay could not handle an event, so a run may not have started."),
      alarm("FailedExecutions", failed, "Assay itself failed during a run."),
      ...Object.entries(functions).flatMap(([name, each]) => [
        alarm(`${name}Errors`, each.metricErrors(), `Assay's ${name} function keeps failing.`, LASTING),
        alarm(`${name}Throttles`, each.metricThrottles(), `Assay's ${name} function keeps being throttled.`, LASTING),
      ]),
      alarm("NoTicks", own("Ticks"), "Assay has not looked at its schedules for 15 minutes.", {
        ...LASTING,
        comparisonOperator: ComparisonOperator.LESS_THAN_THRESHOLD,
        treatMissingData: TreatMissingData.BREACHING,
      }),
    ];
    if (topic) for (const each of alarms) each.addAlarmAction(new SnsAction(topic));

    const graph = (title: string, left: IMetric[]): GraphWidget => new GraphWidget({ title, left, width: 8 });
    const spread = (name: MetricName): IMetric[] => ["p50", "Maximum"].map((statistic) => own(name, statistic));
    const byStatus = Object.values(RUN_METRICS).map((name) => own(name));
    this.dashboard = new Dashboard(this, "Dashboard", {
      defaultInterval: Duration.days(1),
      widgets: [
        [new AlarmStatusWidget({ title: "Alarms", alarms, width: 24 })],
        [graph("Runs", byStatus), graph("Duration", spread("RunDuration")), graph("Queue time", spread("QueueTime"))],
        [
          graph("Invalid runs and unmatched deliveries", [own("RunsInvalid"), own("UnmatchedDeliveries")]),
          graph("Dead letters and failed executions", [waiting, failed]),
          graph("Ticks", [own("Ticks")]),
        ],
        [graph("Function errors", ofFunctions("Errors")), graph("Function throttles", ofFunctions("Throttles"))],
      ],
    });
  }
}
