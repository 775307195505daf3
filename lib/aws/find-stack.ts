import { CloudFormationClient, DescribeStacksCommand } from "@aws-sdk/client-cloudformation";
import { parseConfig } from "../config/schema.ts";
import { InputError, messageOf } from "../errors.ts";
import { CLIENT_OPTIONS } from "./clients.ts";
import { type Cloud, connect, DEPLOYMENT_OUTPUT } from "./cloud.ts";

/** Connects with the user's own credentials and region. The stack's configuration stays with its functions. */
export async function connectToStack(stack: string): Promise<Cloud> {
  const client = new CloudFormationClient(CLIENT_OPTIONS);
  const { Stacks } = await client.send(new DescribeStacksCommand({ StackName: stack })).catch((error: unknown) => {
    throw new InputError(
      `The stack ${stack} cannot be reached: ${messageOf(error)}. Check AWS_PROFILE, AWS_REGION and --stack, or deploy it with "npx cdk deploy".`,
    );
  });
  const outputs = Stacks?.[0]?.Outputs?.filter(({ Description }) => Description === DEPLOYMENT_OUTPUT) ?? [];
  if (outputs.length !== 1)
    throw new InputError(`The stack ${stack} holds ${outputs.length} deployments of Assay, not one.`);
  return connect(JSON.parse(outputs[0]?.OutputValue as string), parseConfig({}, stack));
}
