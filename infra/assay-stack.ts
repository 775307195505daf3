import { CfnOutput, Stack, type StackProps } from "aws-cdk-lib";
import type { Construct } from "constructs";
import { Assay, type AssayProps } from "./assay.ts";

export class AssayStack extends Stack {
  readonly assay: Assay;

  constructor(scope: Construct, id: string, props: AssayProps & StackProps = {}) {
    super(scope, id, props);
    this.assay = new Assay(this, "Assay", props);
    new CfnOutput(this, "Viewer", { value: this.assay.viewerUrl, description: "Open it in a browser" });
    new CfnOutput(this, "UserPool", {
      value: this.assay.userPool.userPoolId,
      description: "Add the viewer's users to it",
    });
    new CfnOutput(this, "Bucket", { value: this.assay.bucket.bucketName, description: "Upload to scenarios/ in it" });
    new CfnOutput(this, "Table", { value: this.assay.table.tableName });
    new CfnOutput(this, "HostPolicy", {
      value: this.assay.hostPolicy.managedPolicyArn,
      description: "Attach it to the role of each host",
    });
    new CfnOutput(this, "UserPolicy", {
      value: this.assay.userPolicy.managedPolicyArn,
      description: "For the people and CI jobs that use assay submit, runs and cancel",
    });
    new CfnOutput(this, "DoctorPolicy", {
      value: this.assay.doctorPolicy.managedPolicyArn,
      description: "For the people who use assay doctor",
    });
    new CfnOutput(this, "Dashboard", { value: this.assay.dashboard.dashboardName, description: "In CloudWatch" });
  }
}
