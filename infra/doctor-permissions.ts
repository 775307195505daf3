import { ArnFormat, type Stack } from "aws-cdk-lib";
import { PolicyStatement } from "aws-cdk-lib/aws-iam";
import { DOCTOR_ID_PREFIX } from "../lib/doctor/examination.ts";

/** ARNs. */
export interface DoctorTargets {
  bucket: string;
  watchedBuckets: string[];
  rules: string[];
  deadLetters: string;
  checkFunction: string;
}

/** What `assay doctor` calls, besides ssm:SendCommand on the document and the hosts, which it needs as a run does. */
export function doctorPermissions(stack: Stack, targets: DoctorTargets): PolicyStatement[] {
  const own = `runs/${DOCTOR_ID_PREFIX}*`;
  const stackArn = stack.formatArn({
    service: "cloudformation",
    resource: "stack",
    resourceName: `${stack.stackName}/*`,
    arnFormat: ArnFormat.SLASH_RESOURCE_NAME,
  });
  const table: [actions: string[], resources: string[]][] = [
    [["cloudformation:DescribeStacks", "cloudformation:ListStackResources"], [stackArn]],
    [["s3:GetBucketNotification"], [targets.bucket, ...targets.watchedBuckets]],
    [["s3:ListBucket"], [targets.bucket]],
    [["s3:GetObject", "s3:PutObject"], [`${targets.bucket}/${own}`]],
    [["events:DescribeRule"], targets.rules],
    [["sqs:GetQueueAttributes"], [targets.deadLetters]],
    [["lambda:InvokeFunction"], [targets.checkFunction]],
    [["ssm:DescribeInstanceInformation", "ssm:GetCommandInvocation", "ssm:CancelCommand"], ["*"]],
  ];
  return table.map(([actions, resources]) => new PolicyStatement({ actions, resources }));
}
