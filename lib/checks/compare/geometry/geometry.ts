/** At their numbers in WKB. */
export const TYPES = [
  ...["", "POINT", "LINESTRING", "POLYGON", "MULTIPOINT", "MULTILINESTRING", "MULTIPOLYGON", "GEOMETRYCOLLECTION"],
  ...["CIRCULARSTRING", "COMPOUNDCURVE", "CURVEPOLYGON", "MULTICURVE", "MULTISURFACE", "", ""],
  ...["POLYHEDRALSURFACE", "TIN", "TRIANGLE"],
];

/** For each type that has parts, the type of those that WKT writes without a name. */
export const USUAL_PART: Record<string, string | undefined> = {
  POLYGON: "LINESTRING",
  TRIANGLE: "LINESTRING",
  CURVEPOLYGON: "LINESTRING",
  COMPOUNDCURVE: "LINESTRING",
  MULTIPOINT: "POINT",
  MULTILINESTRING: "LINESTRING",
  MULTICURVE: "LINESTRING",
  MULTIPOLYGON: "POLYGON",
  MULTISURFACE: "POLYGON",
  POLYHEDRALSURFACE: "POLYGON",
  TIN: "TRIANGLE",
  GEOMETRYCOLLECTION: "",
};

export const MAX_DEPTH = 32;

/** It has points or parts, by its type. A polygon's rings are parts. */
export interface Part {
  type: string;
  points: number[][];
  parts: Part[];
}

export interface Geometry extends Part {
  /** What each point has after x and y. */
  axes: "" | "Z" | "M" | "ZM";
  srid?: number;
}
