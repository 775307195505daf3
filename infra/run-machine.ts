import { PolicyStatement } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import { DefinitionBody, LogLevel, StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import type { Construct } from "constructs";
import definition from "../statemachines/run.asl.json" with { type: "json" };
import { logGroupOf } from "./log-group.ts";
import { acknowledge } from "./nag.ts";

export function runMachine(scope: Construct, name: string, step: IFunction, check: IFunction): StateMachine {
  // Under this prefix, it takes no room in the account's one small policy for log delivery.
  const destination = logGroupOf(scope, "StateMachineLogs", `/aws/vendedlogs/states/${name}`);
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
