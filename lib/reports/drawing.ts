import { type Point, placed, type Shapes, SIDES } from "./shapes.ts";

const COLUMNS = 41;
const ROWS = 11;
/** A character is about twice as high as it is wide. */
const ROW_HEIGHT = 2;

/** The outlines of both shapes, in characters. */
export function drawing(shapes: Shapes): string[] {
  const sides = placed(shapes, COLUMNS - 1, (ROWS - 1) * ROW_HEIGHT);
  const [expected, observed] = SIDES.map((side) => cellsOf(sides[side].paths.flatMap(along))) as [Cells, Cells];
  if (expected.size + observed.size === 0) return [];
  const coincide = expected.size === observed.size && [...expected].every((cell) => observed.has(cell));
  const moved = cellsOf(coincide ? SIDES.flatMap((side) => sides[side].own) : []);
  const signOf = (cell: number): string => {
    if (moved.has(cell)) return "*";
    if (expected.has(cell)) return observed.has(cell) ? "." : "-";
    return observed.has(cell) ? "+" : " ";
  };
  const rows = Array.from({ length: ROWS }, (_, row) =>
    Array.from({ length: COLUMNS }, (_, column) => signOf(row * COLUMNS + column)).join(""),
  );
  const legend = coincide ? ". both   * a vertex that differs" : "- expected   + observed   . both";
  const border = "─".repeat(COLUMNS + 2);
  const drawn = rows.slice(rows.findIndex(isDrawn), rows.findLastIndex(isDrawn) + 1);
  return [`┌${border}┐`, ...drawn.map((row) => `│ ${row} │`), `└${border}┘`, `  ${legend}`];
}

type Cells = Set<number>;

const isDrawn = (row: string): boolean => row.trim() !== "";

function cellsOf(points: Point[]): Cells {
  return new Set(points.map(([x, y]) => Math.round(y / ROW_HEIGHT) * COLUMNS + Math.round(x)));
}

/** Points less than a character apart. */
function along(path: Point[]): Point[] {
  return path.flatMap((point, index) => {
    // In one direction, so that a segment takes the same cells whichever way its ring runs.
    const ends = [point, path[index + 1] ?? point].sort((one, other) => one[0] - other[0] || one[1] - other[1]);
    const [[x, y], [toX, toY]] = ends as [Point, Point];
    const steps = Math.max(1, Math.ceil(2 * Math.hypot(toX - x, toY - y)));
    return Array.from({ length: steps + 1 }, (_, step): Point => {
      return [x + ((toX - x) * step) / steps, y + ((toY - y) * step) / steps];
    });
  });
}
