import type { VNode } from "preact";
import type { JobFacts } from "../../lib/gateway/model.ts";
import { words } from "../language/words.ts";
import { Table } from "../parts/table.tsx";

export function JobSteps({ steps = [] }: Pick<JobFacts, "steps">): VNode | null {
  if (steps.length === 0) return null;
  return (
    <Table kind="figures" columns={[words.job.step, words.job.program, words.job.code]}>
      {steps.map(({ name, program, code }, index) => (
        <tr key={index}>
          <th scope="row">{name}</th>
          <td>{program}</td>
          <td>{code}</td>
        </tr>
      ))}
    </Table>
  );
}
