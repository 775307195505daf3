export interface RunFacts {
  id: string;
  /** In ISO 8601, and UTC. */
  createdAt: string;
}

/** Today, so that `assay submit` finds the files that the run will name. */
export function placeholderRun(): RunFacts {
  return { id: "20000101-000000-000-000000000000", createdAt: new Date().toISOString() };
}

export function variablesOfRun({ id, createdAt }: RunFacts): Record<string, string> {
  const [year = "", month = "", day = "", hour = "", minute = "", second = ""] = createdAt.split(/\D/);
  return { runId: id, date: `${year}-${month}-${day}`, year, month, day, hour, minute, second };
}
