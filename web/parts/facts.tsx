import type { ComponentChildren, VNode } from "preact";

export type Fact = [name: string, value: ComponentChildren];

/** Leaves out those with no value. */
export function Facts({ of }: { of: Fact[] }): VNode {
  return (
    <dl class="facts">
      {of
        .filter(([, value]) => value || value === 0)
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}
