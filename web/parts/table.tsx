import type { ComponentChildren, VNode } from "preact";

interface Props {
  kind: string;
  columns: ComponentChildren[];
  children: ComponentChildren;
}

export function Table({ kind, columns, children }: Props): VNode {
  return (
    <table class={kind}>
      <thead>
        <tr>
          {columns.map((column, index) => (
            <th key={index} scope="col">
              {column}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>{children}</tbody>
    </table>
  );
}
