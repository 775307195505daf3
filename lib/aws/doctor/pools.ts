import type { InstanceInformation } from "@aws-sdk/client-ssm";
import { concurrently } from "../../concurrently.ts";
import type { Connections } from "../../config/connections.ts";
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
import { connectionCheck } from "../../doctor/ping.ts";
import type { Host } from "../../run/ports.ts";
import type { Cloud } from "../cloud.ts";
import { onlineHostOf, registeredHosts } from "../ssm-hosts.ts";
import { CHECK_ACCESS } from "./stack.ts";
import { JOB_CHECK, visitHost } from "./visit-host.ts";

type PoolConfig = Config["hosts"][string];

interface HostSection extends Section {
  /** Where it took a job. */
  working?: Host;
}

const HOSTS_AT_ONCE = 10;
const REGISTER = "It needs a running SSM agent, AmazonSSMManagedInstanceCore on its role, and a route to SSM.";

export async function examinePool(
  cloud: Cloud,
  name: string,
  pool: PoolConfig,
  connections: Connections,
  seconds: number,
): Promise<Section[]> {
  const subject = `pool ${name}`;
  let registered: InstanceInformation[];
  try {
    registered = await within(ANSWER_SECONDS, registeredHosts(cloud.clients.ssm, pool));
  } catch (error) {
    return [{ subject, findings: [problem("hosts", reasonOf(error), CHECK_ACCESS)] }];
  }
  const hosts = await concurrently(registered, HOSTS_AT_ONCE, async (information): Promise<HostSection> => {
    const host = onlineHostOf(information);
    const found = host ? await visitHost(cloud, host, { kind: "host", fme: pool.fme }, seconds) : [];
    return {
      subject: `host ${information.InstanceId} of ${subject}`,
      findings: [agentFinding(information), ...found],
      working: found.some(({ check }) => check === JOB_CHECK) ? undefined : host,
    };
  });
  const unasked = await pingFromHosts(cloud, hosts, connections, seconds);
  const sections = hosts.map(({ working: _working, ...section }) => section);
  return [{ subject, findings: [matchFinding(pool, registered), ...unasked] }, ...sections];
}

function matchFinding({ instances, tags = {} }: PoolConfig, registered: InstanceInformation[]): Finding {
  const ids = registered.map(({ InstanceId }) => InstanceId);
  const unknown = instances?.filter((id) => !ids.includes(id)) ?? [];
  if (unknown.length > 0) {
    return problem("hosts", `SSM does not know ${unknown.join(", ")}`, `Check the id, and start the host. ${REGISTER}`);
  }
  if (ids.length > 0) return ok("hosts", ids.join(", "));
  const wanted = Object.entries(tags).map(([key, value]) => `${key} = ${value}`);
  return problem("hosts", `SSM knows no host tagged ${wanted.join(" and ")}`, `Tag a host so. ${REGISTER}`);
}

function agentFinding(information: InstanceInformation): Finding {
  const { PingStatus, PlatformType, AgentVersion = "unknown" } = information;
  if (onlineHostOf(information)) return ok("SSM agent", `online on ${PlatformType}, version ${AgentVersion}`);
  if (PingStatus !== "Online") return problem("SSM agent", `offline (${PingStatus})`, `Start the host. ${REGISTER}`);
  return problem("SSM agent", `it runs on ${PlatformType}`, "Take it out of the pool: a host runs Linux or Windows.");
}

/** One host tries first, since a wrong password from many would lock the account. Gives what no host could try. */
async function pingFromHosts(
  cloud: Cloud,
  hosts: HostSection[],
  connections: Connections,
  seconds: number,
): Promise<Finding[]> {
  const ping = async ({ working, findings }: HostSection, wanted: Connections): Promise<void> => {
    if (!working || Object.keys(wanted).length === 0) return;
    findings.push(...(await visitHost(cloud, working, { kind: "connections", connections: wanted }, seconds)));
  };
  const [first, ...others] = hosts.filter(({ working }) => working);
  if (!first) {
    return Object.keys(connections).map((name) =>
      problem(connectionCheck(name), "not tried, since no host of the pool takes jobs", "Mend the pool first."),
    );
  }
  await ping(first, connections);
  const works = (name: string): boolean =>
    first.findings.some(({ check, status }) => check === connectionCheck(name) && status === "ok");
  const proven = Object.fromEntries(Object.entries(connections).filter(([name]) => works(name)));
  const skipped = Object.keys(connections)
    .filter((name) => !works(name))
    .map((name) =>
      warning(connectionCheck(name), "not tried, lest its account be locked", `Mend it on ${first.subject} first.`),
    );
  await concurrently(others, HOSTS_AT_ONCE, (section) => {
    section.findings.push(...skipped);
    return ping(section, proven);
  });
  return [];
}
