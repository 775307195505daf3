import { InvokeCommand, LambdaClient } from "@aws-sdk/client-lambda";
import { ANSWER_SECONDS, type Finding, within } from "../../doctor/finding.ts";
import { CLIENT_OPTIONS } from "../clients.ts";
import type { DeployedConfig, Question } from "./answer.ts";

/** Leaves room for a cold start beside the function's own deadlines. */
const INVOKE_SECONDS = 2 * ANSWER_SECONDS;

async function ask<T>(FunctionName: string, question: Question): Promise<T> {
  const command = new InvokeCommand({ FunctionName, Payload: JSON.stringify(question) });
  const { FunctionError, Payload } = await within(INVOKE_SECONDS, new LambdaClient(CLIENT_OPTIONS).send(command));
  const answer = JSON.parse(Payload?.transformToString() || "{}");
  if (FunctionError) throw new Error(`it failed: ${answer.errorMessage ?? FunctionError}`);
  return answer as T;
}

export const askForConfig = (name: string): Promise<DeployedConfig> => ask(name, { doctor: "config" });

export const askForReach = (name: string, runId: string): Promise<Finding[]> => ask(name, { doctor: "reach", runId });
