import type { Position } from "../geometry/write-wkb.ts";

type Ring = Position[];
type Xy = [x: number, y: number];

const TRIANGLE_STRIP = 0;
const TRIANGLE_FAN = 1;
const INNER_RING = 3;
const FIRST_RING = 4;
const RING = 5;

/** A shapefile lists rings without saying which hole is whose. Each goes to the smallest outer ring around it. */
export function polygonsOf(rings: Ring[], isDonut: boolean): Ring[][] {
  const measured = rings.map((ring) => ({ ring, area: clockwiseArea(ring), holes: [] as Ring[] }));
  const bySize = measured.toSorted((one, other) => Math.abs(one.area) - Math.abs(other.area));
  const outers = isDonut ? bySize.slice(-1) : bySize.filter(({ area }) => area > 0);
  const isOuter = new Set(outers);
  const polygons = measured.filter((candidate) => {
    if (isOuter.has(candidate)) return true;
    const owner = outers.find(
      ({ ring, area }) => isDonut || (area >= -candidate.area && surrounds(ring, candidate.ring)),
    );
    owner?.holes.push(candidate.ring);
    return !owner;
  });
  return polygons.map(({ ring, holes }) => [ring, ...holes]);
}

export function patchPolygons(parts: Ring[], partTypes: number[]): Ring[][] {
  const polygons: Ring[][] = [];
  let opener: number | undefined;
  for (const [index, part] of parts.entries()) {
    const type = partTypes[index];
    const last = polygons.at(-1);
    if (last && (type === INNER_RING || (type === RING && opener === FIRST_RING))) {
      last.push(part);
      continue;
    }
    opener = type;
    if (type !== TRIANGLE_STRIP && type !== TRIANGLE_FAN) polygons.push([part]);
    else {
      for (let corner = 2; corner < part.length; corner++) {
        const first = part[type === TRIANGLE_FAN ? 0 : corner - 2] as Position;
        polygons.push([[first, ...part.slice(corner - 1, corner + 1), first]]);
      }
    }
  }
  return polygons;
}

function clockwiseArea(ring: Ring): number {
  const [x0, y0] = ring[0] as Xy;
  let area = 0;
  for (let index = 1; index < ring.length; index++) {
    const [[lastX, lastY], [x, y]] = [ring[index - 1] as Xy, ring[index] as Xy];
    area += (x - x0) * (lastY - y0) - (lastX - x0) * (y - y0);
  }
  return area;
}

/** A hole may touch its outer ring at a corner, so the middle of an edge is tried. */
function surrounds(outer: Ring, hole: Ring): boolean {
  const [from, to = from] = hole as [Xy, Xy?];
  const [x, y] = [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2];
  let isInside = false;
  for (let index = 1; index < outer.length; index++) {
    const [a, b] = [outer[index - 1] as Xy, outer[index] as Xy];
    if (a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1])) isInside = !isInside;
  }
  return isInside;
}
