import { isDeepStrictEqual } from "node:util";
import type { Config } from "../../config/schema.ts";
import {
  ANSWER_SECONDS,
  type Finding,
  ok,
  problem,
  reasonOf,
  type Section,
  warning,
  within,
} from "../../doctor/finding.ts";
import { connectionsVia } from "../../doctor/ping.ts";
import type { Cloud } from "../cloud.ts";
import { connectTo, type FoundStack, findStack } from "../find-stack.ts";
import { defaultPoolOf } from "../ssm-hosts.ts";
import type { DeployedConfig } from "./answer.ts";
import { askForConfig, askForReach } from "./check-function.ts";
import { type Parts, partsOf } from "./parts.ts";
import { examinePool } from "./pools.ts";
import { bucketFinding, CHECK_ACCESS, deadLettersFinding, rulesFinding, statusFinding } from "./stack.ts";
import { openProbe } from "./visit-host.ts";

export interface StackOptions {
  /** How long a host has to answer. */
  hostSeconds: number;
  /** This machine's configuration, only to be compared with the deployed one. */
  local?: Partial<Config>;
}

const LAMBDA = "check Lambda";
const LAMBDA_FIX = `See its log, and run "npx cdk deploy" if the stack is older than this command. ${CHECK_ACCESS}`;

export async function examineStack(
  name: string,
  options: StackOptions,
): Promise<{ found: boolean; sections: Section[] }> {
  const subject = `stack ${name}`;
  let stack: FoundStack;
  try {
    stack = await within(ANSWER_SECONDS, findStack(name));
  } catch (error) {
    return { found: false, sections: [{ subject, findings: [unreachable(error)] }] };
  }
  const cloud = connectTo(stack);
  const [bucket, { findings, sections }] = await Promise.all([
    bucketFinding(cloud.deployment.bucket, "own"),
    within(ANSWER_SECONDS, partsOf(stack)).then(
      (parts) => examineParts(cloud, parts, options),
      (error) => ({
        findings: [problem("parts", `${reasonOf(error)}, so nothing else was checked`, CHECK_ACCESS)],
        sections: [],
      }),
    ),
  ]);
  return {
    found: true,
    sections: [{ subject, findings: [statusFinding(stack.status), bucket, ...findings] }, ...sections],
  };
}

function unreachable(error: unknown): Finding {
  const cause = (error as Error).cause ?? error;
  const reason = reasonOf(cause);
  const orLocal = "To check this machine alone, add --local.";
  if ((cause as Error).name === "CredentialsProviderError") {
    return problem(
      "status",
      `there are no AWS credentials: ${reason}`,
      `Sign in to AWS, or set AWS_PROFILE. ${orLocal}`,
    );
  }
  return problem("status", reason, `Check AWS_PROFILE, AWS_REGION and --stack, or run "npx cdk deploy". ${orLocal}`);
}

interface Examined {
  /** Of the stack itself. */
  findings: Finding[];
  sections: Section[];
}

async function examineParts(cloud: Cloud, parts: Parts, options: StackOptions): Promise<Examined> {
  const [rules, deadLetters, { findings, sections }] = await Promise.all([
    rulesFinding(cloud, parts),
    deadLettersFinding(parts),
    askForConfig(parts.checkFunction).then(
      (config) => examineConfigured(cloud, parts, config, options),
      (error): Examined => {
        const message = `${reasonOf(error)}. Without its configuration, no host or connection was checked`;
        return { findings: [problem(LAMBDA, message, LAMBDA_FIX)], sections: [] };
      },
    ),
  ]);
  return { findings: [rules, deadLetters, ...findings], sections };
}

async function examineConfigured(
  cloud: Cloud,
  { checkFunction }: Parts,
  config: DeployedConfig,
  { hostSeconds, local }: StackOptions,
): Promise<Examined> {
  const [buckets, reach, pools] = await Promise.all([
    Promise.all(config.buckets.map((bucket) => bucketFinding(bucket, "watched"))),
    openProbe(cloud.objects)
      .then((runId) => askForReach(checkFunction, runId))
      .catch((error) => [problem("connections", reasonOf(error), LAMBDA_FIX)]),
    Promise.all(
      Object.entries(config.hosts).map(([name, pool]) =>
        examinePool(cloud, name, pool, connectionsVia(config.connections, name, defaultPoolOf(config)), hostSeconds),
      ),
    ),
  ]);
  return {
    findings: [...buckets, ...(local?.hosts ? [driftFinding(local, config)] : [])],
    sections: [{ subject: LAMBDA, findings: reach }, ...pools.flat()],
  };
}

function driftFinding(local: Partial<Config>, deployed: DeployedConfig): Finding {
  const compared = Object.keys(deployed) as (keyof DeployedConfig)[];
  const asSent = JSON.parse(JSON.stringify(local));
  const differing = compared.filter((key) => !isDeepStrictEqual(asSent[key], deployed[key]));
  if (differing.length === 0) return ok("configuration", `its ${compared.join(", ")} are as in this machine's file`);
  const message = `this machine's file has other ${differing.join(", ")}; the deployed ones were checked`;
  return warning("configuration", message, 'Run "npx cdk deploy" to put the file into force.');
}
