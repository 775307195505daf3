import type { ChangeSample, ChangeSummary } from "../protection/model.ts";

const MAX_SAMPLES = 5;

/** What a test did to one thing that it protects. */
export function changeLines({ title, counts, samples, error }: ChangeSummary): string[] {
  if (!counts) return [`protected ${title}: its changes are not known: ${error}`];
  const total = counts.added + counts.changed + counts.deleted;
  const tally =
    total === 0 ? "no change" : `${counts.added} added, ${counts.changed} changed, ${counts.deleted} deleted`;
  return [
    `protected ${title}: ${tally}`,
    ...samples.slice(0, MAX_SAMPLES).map(sampleLine),
    ...(total > MAX_SAMPLES ? [`  and ${total - MAX_SAMPLES} more`] : []),
  ];
}

function sampleLine({ change, name, fields }: ChangeSample): string {
  const values = fields.map(({ name, before, after }) => {
    const shown = change === "changed" ? [before, after] : [before ?? after];
    return `${name} ${shown.map((value) => JSON.stringify(value)).join(" -> ")}`;
  });
  return `  ${change.padEnd(7)}  ${[name, values.join(", ")].filter(Boolean).join("  ")}`;
}
