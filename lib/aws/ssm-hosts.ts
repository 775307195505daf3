import {
  CancelCommandCommand,
  GetCommandInvocationCommand,
  type GetCommandInvocationCommandOutput,
  type InstanceInformation,
  type InstanceInformationStringFilter,
  paginateDescribeInstanceInformation,
  SendCommandCommand,
  type SSMClient,
} from "@aws-sdk/client-ssm";
import type { Config } from "../config/schema.ts";
import { InputError, messageOf } from "../errors.ts";
import type { CommandStatus, Host, Hosts, Pool } from "../run/ports.ts";
import { RUN_STEPS } from "./agent-document.ts";
import { isTransient, unless } from "./clients.ts";

/** Limits only the start of a command. */
const DELIVERY_TIMEOUT_SECONDS = 600;
const MAX_DETAIL = 1000;
const PLATFORMS: Record<string, Host["platform"]> = { Linux: "linux", Windows: "windows" };
const REFUSALS = ["InvalidInstanceId", "UnsupportedPlatformType", "AccessDeniedException"];

export function defaultPoolOf({ hosts, defaultHost }: Pick<Config, "hosts" | "defaultHost">): string {
  const [first = "default", second] = Object.keys(hosts);
  return defaultHost ?? (second === undefined ? first : "default");
}

export class SsmHosts implements Hosts {
  readonly #client: SSMClient;
  readonly #document: string;
  readonly #config: Config;

  constructor(client: SSMClient, document: string, config: Config) {
    this.#client = client;
    this.#document = document;
    this.#config = config;
  }

  pool(written: string | undefined): Pool {
    const { hosts } = this.#config;
    const names = Object.keys(hosts);
    const name = written ?? defaultPoolOf(this.#config);
    const pool = Object.hasOwn(hosts, name) ? hosts[name] : undefined;
    if (pool) return { name, limit: pool.limit, fme: pool.fme };
    const known = `The configured hosts are: ${names.join(", ") || "none"}.`;
    throw new InputError(
      written === undefined
        ? `No host is named. Give the scenario a host attribute, or set defaultHost in assay.config.json. ${known}`
        : `There is no host "${written}". Add it under "hosts" in assay.config.json, and deploy again. ${known}`,
    );
  }

  async online(name: string): Promise<Host[]> {
    const pool = this.#config.hosts[name];
    return (pool ? await registeredHosts(this.#client, pool) : []).flatMap(
      (information) => onlineHostOf(information) ?? [],
    );
  }

  async send(host: Host, runId: string, step: number): Promise<string> {
    const job = `${runId}/${step}`;
    try {
      const { Command } = await this.#client.send(
        new SendCommandCommand({
          DocumentName: this.#document,
          DocumentVersion: "$LATEST",
          InstanceIds: [host.id],
          Parameters: { job: [job] },
          Comment: `Assay ${job}`,
          TimeoutSeconds: DELIVERY_TIMEOUT_SECONDS,
        }),
      );
      return Command?.CommandId as string;
    } catch (error) {
      const { name } = error as Error;
      if (!REFUSALS.includes(name)) throw error;
      throw new InputError(
        `SSM would not send the job to host ${host.id} (${name}: ${messageOf(error)}). Check that the host and its SSM agent are running.`,
      );
    }
  }

  async status(host: Host, commandId: string): Promise<CommandStatus> {
    const input = { CommandId: commandId, InstanceId: host.id, PluginName: RUN_STEPS[host.platform] };
    try {
      const absent = ["InvocationDoesNotExist", "InvalidPluginName", "InvalidInstanceId"];
      const invocation = await unless(absent, this.#client.send(new GetCommandInvocationCommand(input)));
      return invocation ? statusOf(invocation) : { state: "unknown" };
    } catch (error) {
      // No answer is no reason to give up on a process. The job's deadline still holds.
      if (isTransient(error)) return { state: "running" };
      throw error;
    }
  }

  async cancel(host: Host, commandId: string): Promise<void> {
    const command = new CancelCommandCommand({ CommandId: commandId, InstanceIds: [host.id] });
    await unless(["InvalidCommandId", "InvalidInstanceId"], this.#client.send(command));
  }
}

/** Sorted, online or not: a tag filter cannot be combined with a filter on the ping status. */
export async function registeredHosts(
  client: SSMClient,
  { instances, tags = {} }: Config["hosts"][string],
): Promise<InstanceInformation[]> {
  const Filters: InstanceInformationStringFilter[] = instances
    ? [{ Key: "InstanceIds", Values: instances }]
    : Object.entries(tags).map(([key, value]) => ({ Key: `tag:${key}`, Values: [value] }));
  const found: InstanceInformation[] = [];
  for await (const page of paginateDescribeInstanceInformation({ client, pageSize: 50 }, { Filters })) {
    found.push(...(page.InstanceInformationList ?? []));
  }
  return found.sort((one, other) => String(one.InstanceId).localeCompare(String(other.InstanceId)));
}

export function onlineHostOf({ InstanceId, PingStatus, PlatformType }: InstanceInformation): Host | undefined {
  const platform = PLATFORMS[PlatformType ?? ""];
  return InstanceId && platform && PingStatus === "Online" ? { id: InstanceId, platform } : undefined;
}

function statusOf({
  Status,
  StatusDetails,
  ResponseCode,
  StandardErrorContent,
}: GetCommandInvocationCommandOutput): CommandStatus {
  if (Status === "Pending" || Status === "Delayed") return { state: "pending" };
  if (Status === "InProgress" || Status === "Cancelling") return { state: "running" };
  const code = ResponseCode === undefined || ResponseCode === -1 ? "" : `, exit code ${ResponseCode}`;
  const stderr = StandardErrorContent?.trim().slice(0, MAX_DETAIL);
  const hint = /node.*(not found|not recognized)/is.test(stderr ?? "")
    ? " Install Node 20.19 or later on the host's system PATH."
    : "";
  return {
    state: "ended",
    detail: `its command ended as ${StatusDetails ?? Status}${code}.${stderr ? ` ${stderr}` : ""}${hint}`,
  };
}
