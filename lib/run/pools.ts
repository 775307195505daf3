import { InputError } from "../errors.ts";
import type { Place, Scenario } from "../scenario/model.ts";
import type { Hosts } from "./ports.ts";

export interface PoolAssignment {
  poolOf(host: string | undefined, place: Place): string;
  /** Fills as `poolOf` meets names that are not configured. */
  problems: (Place & { message: string })[];
}

/** `instead` takes the place of the scenario's own pool: the one on its root, or the only one that it names. */
export function assignPools(hosts: Hosts, scenario: Scenario, instead: string | undefined): PoolAssignment {
  const named = new Set(scenario.tests.flatMap((test) => test.processes.map(({ host }) => host)));
  const own = scenario.host ?? (named.size === 1 ? [...named][0] : undefined);
  const problems: PoolAssignment["problems"] = [];
  const poolOf = (host: string | undefined, place: Place): string => {
    const written = host ?? own;
    try {
      return hosts.pool(written === own ? (instead ?? own) : written).name;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { message } = error;
      if (!problems.some((problem) => problem.message === message)) problems.push({ ...place, message });
      return "";
    }
  };
  return { poolOf, problems };
}
