import { Validations } from "aws-cdk-lib";
import type { IConstruct } from "constructs";

/** Where Assay departs from cdk-nag's AwsSolutions pack, and why. Acknowledging needs only CDK itself. */
const EXCEPTIONS = {
  accessLogs: ["S1", "Auditing access is the account's choice: CloudTrail data events on this bucket give it."],
  runtime: ["L1", "Node.js 24 is the runtime that the bundles are built and sized for."],
  tracing: ["SF2", "An execution's history and the logs, which carry the run's id, show what X-Ray would."],
  logDelivery: ["IAM5", "The actions by which Step Functions delivers logs take no resource."],
  functionRole: [
    "IAM5",
    "Keys, executions and hosts are named at run time, so they are granted by prefix or tag. Some SSM and EC2 actions take no resource.",
  ],
  hostPolicy: ["IAM5", "A run's files are named at run time, so they are granted by prefix."],
  userPolicy: ["IAM5", "Keys and executions are named at run time, so they are granted by prefix."],
  doctorPolicy: ["IAM5", "Its jobs are granted by prefix, and hosts by tag. Some SSM actions take no resource."],
} as const;

export function acknowledge(scope: IConstruct, exception: keyof typeof EXCEPTIONS): void {
  const [rule, reason] = EXCEPTIONS[exception];
  Validations.of(scope).acknowledge({ id: `AwsSolutions-${rule}`, reason });
}
