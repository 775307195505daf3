import { ArnFormat, RemovalPolicy, Stack, Token } from "aws-cdk-lib";
import { PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Key } from "aws-cdk-lib/aws-kms";
import { type ITopic, Subscription, SubscriptionProtocol, Topic } from "aws-cdk-lib/aws-sns";
import { Construct } from "constructs";
import type { Config } from "../lib/config/schema.ts";

export interface NotifyProps {
  /** Each is subscribed to the topic. */
  emails?: string[];
  /** By default, one is made. */
  topic?: ITopic;
}

/** The topic for failed runs and alarms. Undefined where nobody wants to hear of them. */
export function topicOf(parent: Construct, given: NotifyProps | undefined, { notify }: Config): ITopic | undefined {
  if (!given && !notify) return undefined;
  const scope = new Construct(parent, "Notifications");
  const named = notify?.topic === undefined ? undefined : Topic.fromTopicArn(scope, "Named", notify.topic);
  const topic = given?.topic ?? named ?? newTopic(scope);
  for (const [index, email] of [...new Set(given?.emails ?? notify?.emails)].entries()) {
    // By its address, so that a change to the list does not make the others confirm again.
    const id = Token.isUnresolved(email) ? `Email${index}` : email;
    new Subscription(scope, id, { topic, protocol: SubscriptionProtocol.EMAIL, endpoint: email });
  }
  return topic;
}

function newTopic(scope: Construct): ITopic {
  const stack = Stack.of(scope);
  const principals = [new ServicePrincipal("cloudwatch.amazonaws.com")];
  // Alarms cannot publish to a topic under the key that AWS manages.
  const masterKey = new Key(scope, "Key", { enableKeyRotation: true, removalPolicy: RemovalPolicy.DESTROY });
  masterKey.addToResourcePolicy(
    new PolicyStatement({ principals, actions: ["kms:Decrypt", "kms:GenerateDataKey*"], resources: ["*"] }),
  );
  const topic = new Topic(scope, "Topic", { displayName: "Assay", masterKey, enforceSSL: true });
  const alarms = { service: "cloudwatch", resource: "alarm", resourceName: "*" };
  topic.addToResourcePolicy(
    new PolicyStatement({
      principals,
      actions: ["sns:Publish"],
      resources: [topic.topicArn],
      conditions: {
        ArnLike: { "aws:SourceArn": stack.formatArn({ ...alarms, arnFormat: ArnFormat.COLON_RESOURCE_NAME }) },
      },
    }),
  );
  return topic;
}
