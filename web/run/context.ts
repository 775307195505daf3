import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { RunOutline } from "../../lib/history/model.ts";
import { href, type Query, type Route } from "../route.ts";

export interface OpenRun {
  run: RunOutline;
  route: Route;
  /** The address of another selection, under the same filters. */
  to(selection: Query): string;
}

export const RunContext = createContext<OpenRun | undefined>(undefined);

export function openRun(run: RunOutline, { query }: Route): OpenRun {
  const route = { path: `/runs/${run.id}`, query };
  const { q, tag, failed } = query;
  return { run, route, to: (selection) => href(route.path, { q, tag, failed, ...selection }) };
}

export function useRun(): OpenRun {
  return useContext(RunContext) as OpenRun;
}
