import { Duration } from "aws-cdk-lib";
import { type EventPattern, Rule, type RuleProps, Schedule } from "aws-cdk-lib/aws-events";
import { LambdaFunction } from "aws-cdk-lib/aws-events-targets";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { IQueue } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { RUN_FINISHED } from "../lib/aws/announce.ts";
import type { Deployment } from "../lib/aws/cloud.ts";
import { NO_EVENTS } from "../lib/aws/start/event-rule.ts";
import { EXECUTION_ENDS } from "../lib/aws/step-functions.ts";
import type { Config } from "../lib/config/schema.ts";
import { SCENARIOS_PREFIX } from "../lib/run/request.ts";
import { DELIVERIES_PREFIX } from "../lib/triggers/match.ts";

export interface EventsProps {
  deployment: Deployment;
  config: Config;
  start: IFunction;
  sweep: IFunction;
  notify?: IFunction;
  deadLetters: IQueue;
}

/** The rules that start runs, close dead ones and tell of failed ones. */
export class Events extends Construct {
  readonly rules: Rule[] = [];

  constructor(scope: Construct, id: string, { deployment, config, start, sweep, notify, deadLetters }: EventsProps) {
    super(scope, id);
    const rule = (name: string, target: IFunction, props: RuleProps): void => {
      const targets = [new LambdaFunction(target, { deadLetterQueue: deadLetters })];
      this.rules.push(new Rule(this, name, { ...props, targets }));
    };
    const objects = (detailType: string[], buckets: string[], prefix?: string): { eventPattern: EventPattern } => ({
      eventPattern: {
        source: ["aws.s3"],
        detailType,
        detail: { bucket: { name: buckets }, ...(prefix && { object: { key: [{ prefix }] } }) },
      },
    });

    rule("Scenarios", start, objects(["Object Created", "Object Deleted"], [deployment.bucket], SCENARIOS_PREFIX));
    rule("Deliveries", start, objects(["Object Created"], [deployment.bucket], DELIVERIES_PREFIX));
    if (config.buckets.length > 0) rule("OtherBuckets", start, objects(["Object Created"], config.buckets));
    rule("Subscribed", start, {
      ruleName: deployment.eventRule,
      description: "Assay keeps this rule's pattern in step with the event triggers of its scenarios.",
      eventPattern: NO_EVENTS,
    });
    rule("Schedules", start, { schedule: Schedule.cron({ minute: "*" }) });

    rule("DeadExecutions", sweep, {
      eventPattern: {
        source: ["aws.states"],
        detailType: ["Step Functions Execution Status Change"],
        detail: { stateMachineArn: [deployment.stateMachineArn], status: Object.keys(EXECUTION_ENDS) },
      },
    });
    rule("Sweep", sweep, { schedule: Schedule.rate(Duration.minutes(5)) });

    if (!notify) return;
    rule("FailedRuns", notify, {
      eventPattern: {
        source: [RUN_FINISHED.source],
        detailType: [RUN_FINISHED.detailType],
        resources: [deployment.stateMachineArn],
        detail: { status: ["failed", "error"] },
      },
    });
  }
}
