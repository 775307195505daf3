import { GetParameterCommand, SSMClient } from "@aws-sdk/client-ssm";
import { InputError, messageOf } from "../errors.ts";
import { CLIENT_OPTIONS, isTransient } from "./clients.ts";

/** Throws a passing fault as it is, so that a Lambda is tried again. */
export async function readParameter(client: SSMClient, name: string): Promise<string> {
  try {
    const { Parameter } = await client.send(new GetParameterCommand({ Name: name, WithDecryption: true }));
    return Parameter?.Value ?? "";
  } catch (error) {
    if (isTransient(error)) throw error;
    throw unreadable(name, error);
  }
}

/** With this machine's own credentials, and by default in its own region. */
export async function readOwnParameter(name: string, region?: string): Promise<string> {
  const client = new SSMClient({ ...CLIENT_OPTIONS, region });
  try {
    return await readParameter(client, name);
  } catch (error) {
    throw error instanceof InputError ? error : unreadable(name, error);
  } finally {
    client.destroy();
  }
}

function unreadable(name: string, error: unknown): InputError {
  const reason =
    (error as Error).name === "ParameterNotFound" ? "does not exist" : `cannot be read: ${messageOf(error)}`;
  return new InputError(`the parameter ${name}, which holds its password, ${reason}`);
}
