import { RemovalPolicy } from "aws-cdk-lib";
import { PolicyStatement } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import { LogGroup, RetentionDays } from "aws-cdk-lib/aws-logs";
import { DefinitionBody, LogLevel, StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import type { Construct } from "constructs";
import definition from "../statemachines/run.asl.json" with { type: "json" };
import { acknowledge } from "./nag.ts";

export function runMachine(scope: Construct, name: string, step: IFunction, check: IFunction): StateMachine {
  const destination = new LogGroup(scope, "StateMachineLogs", {
    // Under this prefix, it takes no room in the account's one small policy for log delivery.
    logGroupName: `/aws/vendedlogs/states/${name}`,
    retention: RetentionDays.THREE_MONTHS,
    removalPolicy: RemovalPolicy.DESTROY,
  });
  const machine = new StateMachine(scope, "StateMachine", {
    stateMachineName: name,
    definitionBody: DefinitionBody.fromString(JSON.stringify(definition)),
    definitionSubstitutions: { StepFunction: step.functionArn, CheckFunction: check.functionArn },
    logs: { destination, level: LogLevel.ALL },
  });
  machine.addToRolePolicy(
    new PolicyStatement({ actions: ["lambda:InvokeFunction"], resources: [step.functionArn, check.functionArn] }),
  );
  acknowledge(machine, "tracing");
  acknowledge(machine.role, "logDelivery");
  return machine;
}
