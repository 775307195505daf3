import path from "node:path";
import { App, CfnResource, Stack } from "aws-cdk-lib";
import { Function as LambdaFunction } from "aws-cdk-lib/aws-lambda";

const { AssayStack } = await import(path.join(process.env.ASSAY_DIST, "infra.js"));
const stack = new AssayStack(new App(), "Assay", { config: { notify: { emails: ["data@example.org"] } } });

for (const part of stack.node.findAll()) {
  if (part instanceof LambdaFunction) {
    part.addEnvironment("AWS_ENDPOINT_URL_SSM", process.env.SSM_STAND_IN);
    part.addEnvironment("AWS_EC2_METADATA_DISABLED", "true");
  }
  // ministack cannot create a document. A parameter takes its name, and carries its content to the stand-in.
  if (part instanceof CfnResource && part.cfnResourceType === "AWS::SSM::Document") {
    part.addOverride("Type", "AWS::SSM::Parameter");
    for (const name of ["Content", "DocumentType", "UpdateMethod"]) part.addPropertyDeletionOverride(name);
    part.addPropertyOverride("Name", "assay-document");
    part.addPropertyOverride("Type", "String");
    part.addPropertyOverride("Value", Stack.of(part).toJsonString(part.content));
  }
  // CDK's functions that fill and empty the viewer's bucket need SDKs that a local Lambda lacks. A handle does nothing.
  if (part instanceof CfnResource && /^Custom::(CDKBucketDeployment|S3AutoDeleteObjects)$/.test(part.cfnResourceType)) {
    part.addOverride("Type", "AWS::CloudFormation::WaitConditionHandle");
    part.addDeletionOverride("Properties");
  }
}
