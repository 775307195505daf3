import { CloudFormationClient, DescribeStacksCommand } from "@aws-sdk/client-cloudformation";
import { parseConfig } from "../config/schema.ts";
import { InputError, messageOf } from "../errors.ts";
import { CLIENT_OPTIONS } from "./clients.ts";
import { type Cloud, connect, DEPLOYMENT_OUTPUT, type Deployment } from "./cloud.ts";

export interface FoundStack {
  name: string;
  status: string;
  outputKey: string;
  deployment: Deployment;
}

/** Connects with the user's own credentials and region. The stack's configuration stays with its functions. */
export async function connectToStack(stack: string): Promise<Cloud> {
  return connectTo(await findStack(stack));
}

export function connectTo({ name, deployment }: FoundStack): Cloud {
  return connect(deployment, parseConfig({}, name));
}

export async function findStack(stack: string): Promise<FoundStack> {
  const client = new CloudFormationClient(CLIENT_OPTIONS);
  const { Stacks } = await client.send(new DescribeStacksCommand({ StackName: stack })).catch((error: unknown) => {
    throw new InputError(
      `The stack ${stack} cannot be reached: ${messageOf(error)}. Check AWS_PROFILE, AWS_REGION and --stack, or deploy it with "npx cdk deploy".`,
      { cause: error },
    );
  });
  const outputs = Stacks?.[0]?.Outputs?.filter(({ Description }) => Description === DEPLOYMENT_OUTPUT) ?? [];
  const status = Stacks?.[0]?.StackStatus ?? "unknown";
  const [{ OutputKey: outputKey, OutputValue } = {}] = outputs;
  if (outputs.length !== 1 || !outputKey || !OutputValue) {
    throw new InputError(`The stack ${stack} (${status}) holds ${outputs.length} deployments of Assay, not one.`);
  }
  return { name: stack, status, outputKey, deployment: JSON.parse(OutputValue) };
}
