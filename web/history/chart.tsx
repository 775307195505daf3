import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { HistoryPoint } from "../../lib/history/model.ts";
import { formatDay, formatTime } from "../language/format.ts";
import { words } from "../language/words.ts";

interface Sample {
  point: HistoryPoint;
  value: number;
  text: string;
}

export interface Series {
  name: string;
  /** Oldest first, and at least two. */
  samples: Sample[];
}

const [WIDTH, HEIGHT, MARGIN] = [260, 72, 8];

/** A dot for a pass, and a cross for anything else. */
export function Chart({ series: { name, samples }, current }: { series: Series; current: string }): VNode {
  const [pointed, setPointed] = useState<Sample>();
  const low = samples.reduce((least, each) => (each.value < least.value ? each : least));
  const high = samples.reduce((most, each) => (each.value > most.value ? each : most));
  const step = (WIDTH - 2 * MARGIN) / (samples.length - 1);
  const placed = samples.map((sample, index) => {
    const height = high.value === low.value ? 0.5 : (sample.value - low.value) / (high.value - low.value);
    return { sample, x: MARGIN + index * step, y: HEIGHT - MARGIN - height * (HEIGHT - 2 * MARGIN) };
  });
  const [first, last] = [samples[0] as Sample, samples.at(-1) as Sample];
  const shown = pointed ?? samples.find(({ point }) => point.runId === current) ?? last;
  const range = low.text === high.text ? low.text : words.range(low.text, high.text);
  return (
    <figure class="chart">
      <figcaption>
        <span title={name}>{name}</span>
        <b>{shown.text}</b>
      </figcaption>
      <svg
        viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
        role="img"
        aria-label={`${name}, ${range}`}
        onPointerLeave={() => setPointed(undefined)}
      >
        <polyline points={placed.map(({ x, y }) => `${x},${y}`).join(" ")} />
        {placed.map(({ sample, x, y }) => (
          <g key={sample.point.runId} class={sample.point.status} onPointerEnter={() => setPointed(sample)}>
            {sample === shown && <line x1={x} x2={x} y1={0} y2={HEIGHT} />}
            {sample.point.status === "passed" ? (
              <circle cx={x} cy={y} r={2.5} />
            ) : (
              <path d={`M${x - 3} ${y - 3}l6 6m0-6-6 6`} />
            )}
            <rect x={x - step / 2} width={step} height={HEIGHT} />
          </g>
        ))}
      </svg>
      <small>
        <span>
          {pointed
            ? formatTime(pointed.point.at)
            : [...new Set([first, last].map(({ point }) => formatDay(point.at)))].join(" – ")}
        </span>
        <span>{!pointed && low.text !== high.text && range}</span>
      </small>
    </figure>
  );
}
