import type { ComponentChildren, VNode } from "preact";
import type { Value } from "../../lib/datasets/value.ts";
import { words } from "../language/words.ts";
import { Table } from "../parts/table.tsx";
import { Visible } from "./visible.tsx";

const CELL_CONTEXT = 40;

interface CellProps {
  /** Absent where the record has no such field. */
  value: Value | undefined;
  against?: Value;
  /** Marks it whole, unless `against` shows which part differs. */
  isWrong?: boolean;
}

export function Cell({ value, against, isWrong }: CellProps): VNode | null {
  if (value === undefined) return null;
  if (value && against && value !== against) return <Visible text={value} against={against} context={CELL_CONTEXT} />;
  const shown =
    value === null ? <i class="quiet">{words.nullValue}</i> : <Visible text={value} context={CELL_CONTEXT} />;
  return isWrong ? <mark class="whole">{shown}</mark> : shown;
}

interface RecordsProps {
  label: string;
  kind?: string;
  columns: ComponentChildren[];
  children: ComponentChildren;
}

/** A table that scrolls sideways, by the keyboard too, where it is wider than the page. */
export function Records({ label, kind = "", columns, children }: RecordsProps): VNode {
  return (
    // biome-ignore lint/a11y: what scrolls must take the focus, and a page has too many of these for landmarks
    <div class="records" role="group" aria-label={label} tabIndex={0}>
      <Table kind={kind} columns={columns}>
        {children}
      </Table>
    </div>
  );
}

export function fieldNames(names: string[]): VNode[] {
  return names.map((name) => <Visible key={name} text={name} context={CELL_CONTEXT} />);
}
