import { CloudFormationClient, paginateListStackResources } from "@aws-sdk/client-cloudformation";
import { CLIENT_OPTIONS } from "../clients.ts";
import type { FoundStack } from "../find-stack.ts";

/** What only the doctor looks at. The Deployment cannot name them: the functions' own environment holds it. */
export interface Parts {
  checkFunction: string;
  deadLettersUrl: string;
  rules: string[];
}

export async function partsOf({ name, outputKey }: FoundStack): Promise<Parts> {
  // CDK starts each logical id with the construct's path, and the stack may hold a user's own resources too.
  const prefix = outputKey.replace(/Deployment[0-9A-F]{8}$/, "");
  const client = new CloudFormationClient(CLIENT_OPTIONS);
  const resources: { id: string; type?: string; physical: string }[] = [];
  for await (const page of paginateListStackResources({ client }, { StackName: name })) {
    for (const { LogicalResourceId: id, ResourceType: type, PhysicalResourceId } of page.StackResourceSummaries ?? []) {
      if (id && PhysicalResourceId) resources.push({ id, type, physical: PhysicalResourceId });
    }
  }
  const named = (type: string, start: string): [string, ...string[]] => {
    const [first, ...others] = resources.filter((each) => each.type === type && each.id.startsWith(prefix + start));
    if (!first) throw new Error(`the stack has no ${type} named ${prefix}${start}`);
    return [first.physical, ...others.map(({ physical }) => physical)];
  };
  return {
    checkFunction: named("AWS::Lambda::Function", "checkFunction")[0],
    deadLettersUrl: named("AWS::SQS::Queue", "DeadLetters")[0],
    rules: named("AWS::Events::Rule", "Events"),
  };
}
