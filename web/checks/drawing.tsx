import type { VNode } from "preact";
import { type Placed, type Point, placed, type Shapes, SIDES, type Side } from "../../lib/reports/shapes.ts";
import { words } from "../language/words.ts";

const WIDTH = 240;
const HEIGHT = 140;
const MARGIN = 12;
/** Where more vertices differ, their marks would hide the outlines. */
const MAX_MARKS = 24;

const pointText = (point: Point): string => point.map((value) => value.toFixed(1)).join(" ");

/** Expected is dashed, with rings for its own vertices. Observed is solid, with squares. */
export function Drawing({ shapes }: { shapes: Shapes }): VNode {
  const sides = placed(shapes, WIDTH, HEIGHT);
  const box = [-MARGIN, -MARGIN, WIDTH + 2 * MARGIN, HEIGHT + 2 * MARGIN].join(" ");
  return (
    <figure class="drawing">
      <svg viewBox={box} role="img" aria-label={words.bothShapes}>
        {SIDES.toReversed().map((side) => (
          <Outline key={side} side={side} shape={sides[side]} />
        ))}
      </svg>
      <figcaption>
        {SIDES.map((side) => (
          <span key={side}>
            <svg viewBox="0 0 36 12" aria-hidden="true">
              <g class={side}>
                <path d="M0 6h36" />
                <Mark side={side} at={[18, 6]} />
              </g>
            </svg>
            {words[side]}
          </span>
        ))}
      </figcaption>
    </figure>
  );
}

function Outline({ side, shape: { paths, filled, own } }: { side: Side; shape: Placed }): VNode {
  const lines = paths.filter((path) => path.length > 1).map((path) => `M${path.map(pointText).join("L")}`);
  const marks = [...paths.filter((path) => path.length === 1).flat(), ...(own.length <= MAX_MARKS ? own : [])];
  return (
    <g class={side}>
      {lines.length > 0 && <path class={filled ? "filled" : undefined} d={lines.join("")} />}
      {marks.map((point, index) => (
        <Mark key={index} side={side} at={point} />
      ))}
    </g>
  );
}

function Mark({ side, at: [x, y] }: { side: Side; at: Point }): VNode {
  return side === "expected" ? <circle cx={x} cy={y} r={4.5} /> : <rect x={x - 2.5} y={y - 2.5} width={5} height={5} />;
}
