import type { VNode } from "preact";
import { SIDES, type Side } from "../../lib/reports/shapes.ts";
import { words } from "../language/words.ts";

export function Versus(sides: Record<Side, VNode>): VNode {
  return (
    <dl class="versus">
      {SIDES.map((side) => (
        <div key={side} class={side}>
          <dt>{words[side]}</dt>
          <dd>{sides[side]}</dd>
        </div>
      ))}
    </dl>
  );
}
