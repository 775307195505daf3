import { RemovalPolicy } from "aws-cdk-lib";
import { BlockPublicAccess, Bucket, BucketEncryption } from "aws-cdk-lib/aws-s3";
import { BucketDeployment, CacheControl, Source } from "aws-cdk-lib/aws-s3-deployment";
import { Construct } from "constructs";
import type { ViewerConfig } from "../../lib/api/types.ts";
import { WEB_FOLDER } from "../bundles.ts";
import { logGroupOf } from "../log-group.ts";
import { acknowledge } from "../nag.ts";

/** CDK has one copying function a size in a stack. An unusual size keeps ours apart from those of a user's app. */
const COPIER_MB = 520;

/** The viewer's own files, which hold no data. */
export class Shell extends Construct {
  readonly bucket: Bucket;

  constructor(scope: Construct, id: string) {
    super(scope, id);
    this.bucket = new Bucket(this, "Bucket", {
      encryption: BucketEncryption.S3_MANAGED,
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      enforceSSL: true,
      removalPolicy: RemovalPolicy.DESTROY,
      autoDeleteObjects: true,
    });
    acknowledge(this.bucket, "accessLogs");
  }

  fill(config: ViewerConfig): void {
    const { handlerRole } = new BucketDeployment(this, "Files", {
      destinationBucket: this.bucket,
      sources: [Source.asset(WEB_FOLDER), Source.data("config.json", JSON.stringify(config))],
      // The files keep their names from one version to the next. So an upgrade needs no invalidation.
      cacheControl: [CacheControl.noCache()],
      memoryLimit: COPIER_MB,
      logGroup: logGroupOf(this, "Logs"),
    });
    acknowledge(handlerRole.node.scope as Construct, "copierRuntime", "copierLogging", "copierRole");
  }
}
