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
  optionalMfa: ["COG2", "Each user may have an authenticator app, and the prop signIn.requireMfa makes it a duty."],
  threatProtection: ["COG8", "Threat protection is priced by the user. A pool of one's own can have it."],
  countries: ["CFR1", "Where readers are is not Assay's to know."],
  firewall: ["CFR2", "The shell holds no data, and the API is read-only, throttled and behind sign-in."],
  edgeLogs: ["CFR3", "The API logs each request for data, with its user."],
  certificate: ["CFR4", "The least version of TLS cannot be chosen under CloudFront's own certificate."],
  copierRuntime: ["L1", "CDK chooses the runtime of BucketDeployment's function."],
  copierLogging: ["IAM4", "CDK gives BucketDeployment's function AWS's policy for writing logs."],
  copierRole: ["IAM5", "CDK grants BucketDeployment's function the assets and the shell's bucket with wildcards."],
} as const;

export function acknowledge(scope: IConstruct, ...exceptions: (keyof typeof EXCEPTIONS)[]): void {
  for (const [rule, reason] of exceptions.map((name) => EXCEPTIONS[name])) {
    Validations.of(scope).acknowledge({ id: `AwsSolutions-${rule}`, reason });
  }
}
