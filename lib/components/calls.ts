import { posix } from "node:path";
import type { Test } from "../scenario/model.ts";
import { suggestName } from "../scenario/nearest.ts";
import { ComponentFault } from "./fault.ts";
import type { ComponentProgram, Input } from "./model.ts";

/** A call, with the index of its test. */
export interface Placed {
  test: number;
  component: ComponentProgram;
}

export function callsIn(tests: Test[]): (Placed & { id?: string })[] {
  return tests.flatMap(({ processes }, test) =>
    processes.flatMap(({ id, program }) => (program.kind === "component" ? [{ test, id, component: program }] : [])),
  );
}

/** The nearest earlier call with that id, whether or not it is in this run. */
export function originOf(from: NonNullable<Input["from"]>, tests: Test[], { test, component }: Placed): Placed {
  const all = callsIn(tests.slice(0, test + 1));
  const own = all.findIndex((each) => each.test === test && each.component.key === component.key);
  const earlier = all
    .slice(0, own < 0 ? undefined : own)
    .filter((each) => !from.test || tests[each.test]?.id === from.test);
  const origin = earlier.findLast(({ id }) => id === from.process);
  if (origin) return origin;
  const message = `No earlier call${from.test ? ` of the test "${from.test}"` : ""} has the id "${from.process}"`;
  throw new ComponentFault(
    message,
    suggestName(
      from.process,
      earlier.flatMap(({ id }) => id ?? []),
    ),
  );
}

export function filesOf({ source, areas, stubs, settings }: ComponentProgram): string[] {
  const described = [{ source, areas }, ...stubs].flatMap((each) => [
    each.source,
    ...each.areas.map((area) => area.copybook),
  ]);
  return [...described.flatMap((file) => file ?? []), ...(settings.sources ?? [])];
}

export function foldersOf({
  settings: { backend = "gnucobol", copypath = [], libraries = [] },
}: ComponentProgram): string[] {
  return [...copypath, ...(backend === "gnucobol" ? libraries : [])].map((folder) => posix.normalize(folder));
}
