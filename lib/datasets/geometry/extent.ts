import type { Extent } from "../dataset.ts";

type Xy = [x: number, y: number];

export const emptyExtent = (): Extent => [Infinity, Infinity, -Infinity, -Infinity];

/** NaN, which stands for an empty point, changes nothing. */
export function widen(extent: Extent, x: number, y: number): void {
  if (x < extent[0]) extent[0] = x;
  if (y < extent[1]) extent[1] = y;
  if (x > extent[2]) extent[2] = x;
  if (y > extent[3]) extent[3] = y;
}

/** An arc bulges beyond its three points wherever it passes due north, south, east or west of its centre. */
export function widenByArc(extent: Extent, [x0, y0]: Xy, middle: Xy, end: Xy): void {
  const [mx, my, ex, ey] = [middle[0] - x0, middle[1] - y0, end[0] - x0, end[1] - y0];
  const isCircle = ex === 0 && ey === 0;
  const side = mx * ey - my * ex;
  if (side === 0 && !isCircle) return;
  const [m, e] = [mx * mx + my * my, ex * ex + ey * ey];
  const [cx, cy] = isCircle ? [mx / 2, my / 2] : [(m * ey - e * my) / (2 * side), (e * mx - m * ex) / (2 * side)];
  const radius = Math.hypot(cx, cy);
  const compass: Xy[] = [
    [cx - radius, cy],
    [cx + radius, cy],
    [cx, cy - radius],
    [cx, cy + radius],
  ];
  for (const [x, y] of compass) if (isCircle || (x * ey - y * ex) * side > 0) widen(extent, x0 + x, y0 + y);
}
