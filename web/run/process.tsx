import type { VNode } from "preact";
import { BACKEND_TITLES } from "../../lib/components/backends/abilities.ts";
import type { FmeLogSummary } from "../../lib/fme/log.ts";
import type { ProcessResult } from "../../lib/run/result.ts";
import { formatCount, formatKb, formatMs } from "../language/format.ts";
import { words } from "../language/words.ts";
import { Facts } from "../parts/facts.tsx";
import { Icon } from "../parts/status.tsx";
import { Table } from "../parts/table.tsx";
import { CallFields } from "./call.tsx";
import { useRun } from "./context.ts";
import { JobSteps } from "./job-steps.tsx";
import { processName } from "./problems.tsx";

interface Props {
  testId?: string;
  process: ProcessResult;
  /** The fields of its call whose assertions did not pass. */
  failed?: Set<string>;
}

export function Process({ testId, process, failed = new Set() }: Props): VNode {
  const { to } = useRun();
  const { fme = {}, job, call, log, title, waitBeforeSeconds, waitAfterSeconds } = process;
  return (
    <article class="card process">
      <div class="title">
        <Icon tone={process.status} />
        <h4>{processName(process)}</h4>
        {title !== processName(process) && <span class="quiet">{title}</span>}
        {log && <a href={to({ test: testId, log })}>{words.openLog}</a>}
      </div>
      <Facts
        of={[
          [words.expected, process.expectedStatus === "failure" && words.expectedToFail],
          [words.duration, formatMs(process.durationMs)],
          [words.peakMemory, formatKb(process.peakMemoryKb)],
          [words.exitCode, process.exitCode],
          [words.job.name, job?.name],
          [words.job.id, job?.id],
          [words.job.code, job?.code],
          [words.call.backend, call && BACKEND_TITLES[call.backend]],
          [words.call.returnCode, call?.returnCode],
          [words.call.abend, call?.abend],
          ...Object.entries(call?.stubs ?? {}).map(([stub, count]): [string, number] => [
            words.call.callsOf(stub),
            count,
          ]),
          [words.host, process.host],
          [words.waitBefore, waitBeforeSeconds && formatMs(waitBeforeSeconds * 1000)],
          [words.waitAfter, waitAfterSeconds && formatMs(waitAfterSeconds * 1000)],
          [words.fme.read, formatCount(fme.featuresRead)],
          [words.fme.written, formatCount(fme.featuresWritten)],
          [words.fme.output, formatCount(fme.featuresOutput)],
          [words.fme.errors, formatCount(fme.errors)],
          [words.warnings, formatCount(fme.warnings)],
          [words.fme.duration, formatMs(fme.durationMs)],
          [words.fme.version, fme.version],
        ]}
      />
      <JobSteps steps={job?.steps} />
      {call && <CallFields call={call} failed={failed} />}
      <FeatureTypes fme={fme} />
    </article>
  );
}

function FeatureTypes({ fme }: { fme: FmeLogSummary }): VNode | null {
  const read = new Map(Object.entries(fme.featuresReadByType ?? {}));
  const written = new Map(Object.entries(fme.featuresWrittenByType ?? {}));
  const names = [...new Set([...read.keys(), ...written.keys()])];
  if (names.length === 0) return null;
  return (
    <Table kind="figures" columns={[words.fme.featureType, words.fme.read, words.fme.written]}>
      {names.map((name) => (
        <tr key={name}>
          <th scope="row">{name}</th>
          <td>{formatCount(read.get(name))}</td>
          <td>{formatCount(written.get(name))}</td>
        </tr>
      ))}
    </Table>
  );
}
