import { Duration, RemovalPolicy } from "aws-cdk-lib";
import { AttributeType, BillingMode, Table, TableEncryption } from "aws-cdk-lib/aws-dynamodb";
import { AnyPrincipal, Effect, PolicyDocument, PolicyStatement } from "aws-cdk-lib/aws-iam";
import { BlockPublicAccess, Bucket, BucketEncryption, type CfnBucket, HttpMethods } from "aws-cdk-lib/aws-s3";
import { Construct } from "constructs";
import { EXPIRING_PREFIXES } from "../lib/aws/retention.ts";
import { acknowledge } from "./nag.ts";

/** The bucket and the table. Both outlive the stack. */
export class Storage extends Construct {
  readonly bucket: Bucket;
  readonly table: Table;

  constructor(scope: Construct, id: string, retentionDays: number | undefined) {
    super(scope, id);
    // A day after the records that name them, for whoever is reading one as it expires.
    const expiring = retentionDays
      ? EXPIRING_PREFIXES.map((prefix) => ({ prefix, expiration: Duration.days(retentionDays + 1) }))
      : [];
    this.bucket = new Bucket(this, "Bucket", {
      // An event names the version that was uploaded, whatever has replaced it since.
      versioned: true,
      encryption: BucketEncryption.S3_MANAGED,
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      enforceSSL: true,
      removalPolicy: RemovalPolicy.RETAIN,
      // For the viewer's links, whose signature is their authority. Naming its origin would be a circular dependency:
      // its content security policy names this bucket.
      cors: [{ allowedMethods: [HttpMethods.GET], allowedOrigins: ["*"] }],
      lifecycleRules: [
        {
          abortIncompleteMultipartUploadAfter: Duration.days(2),
          // Expiry only makes a version noncurrent. This is what frees it.
          noncurrentVersionExpiration: Duration.days(7),
          expiredObjectDeleteMarker: true,
        },
        ...expiring,
      ],
    });
    acknowledge(this.bucket, "accessLogs");
    // The construct's own switch for this would add a Python Lambda.
    (this.bucket.node.defaultChild as CfnBucket).notificationConfiguration = {
      eventBridgeConfiguration: { eventBridgeEnabled: true },
    };
    const tlsOnly = new PolicyStatement({
      effect: Effect.DENY,
      principals: [new AnyPrincipal()],
      actions: ["dynamodb:*"],
      resources: ["*"],
      conditions: { Bool: { "aws:SecureTransport": "false", "aws:PrincipalIsAWSService": "false" } },
    });
    this.table = new Table(this, "Table", {
      partitionKey: { name: "pk", type: AttributeType.STRING },
      sortKey: { name: "sk", type: AttributeType.STRING },
      billingMode: BillingMode.PAY_PER_REQUEST,
      encryption: TableEncryption.AWS_MANAGED,
      resourcePolicy: new PolicyDocument({ statements: [tlsOnly] }),
      timeToLiveAttribute: retentionDays ? "expiresAt" : undefined,
      pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true },
      removalPolicy: RemovalPolicy.RETAIN,
    });
  }
}
