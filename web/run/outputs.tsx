import type { VNode } from "preact";
import type { Outputs } from "../../lib/run/result.ts";
import { formatBytes } from "../language/format.ts";
import { words } from "../language/words.ts";
import { Download } from "../parts/download.tsx";
import { useRun } from "./context.ts";

export function OutputFiles({ outputs: { files, total } }: { outputs: Outputs }): VNode {
  const { run } = useRun();
  return (
    <p class="outputs">
      <span class="quiet">{words.download}</span>
      {files.map(({ path, size, key }) => (
        <Download key={key} runId={run.id} file={key} text={`${path} (${formatBytes(size)})`} />
      ))}
      {total > files.length && <span class="quiet">{words.moreFiles(total - files.length)}</span>}
    </p>
  );
}
