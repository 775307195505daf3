import { InputError } from "../../errors.ts";
import type { Geometry, Position } from "../geometry/write-wkb.ts";
import type { Property } from "./gathered-layers.ts";

export interface Element {
  /** Without its prefix. */
  name: string;
  line: number;
  attributes: Record<string, string | undefined>;
  text: string;
  children: Element[];
}

/** The elements at the end of this path of names. */
function below(element: Element, ...[name, ...rest]: string[]): Element[] {
  if (name === undefined) return [element];
  return element.children.filter((child) => child.name === name).flatMap((child) => below(child, ...rest));
}

export function propertiesOf(placemark: Element, types: Map<string | undefined, string | undefined>): Property[] {
  const textOf = (element: Element, name: string): string | null => below(element, name)[0]?.text ?? null;
  return [
    ["kml_id", placemark.attributes.id ?? null],
    ["kml_name", textOf(placemark, "name")?.trim() ?? null],
    ["kml_description", textOf(placemark, "description")?.trim() ?? null],
    ...below(placemark, "ExtendedData", "Data").map(
      (data): Property => [data.attributes.name ?? "", textOf(data, "value")],
    ),
    ...below(placemark, "ExtendedData", "SchemaData", "SimpleData").map(
      ({ attributes: { name }, text }): Property => [name ?? "", text, types.get(name)],
    ),
  ];
}

export function geometryOf(placemark: Element): Geometry | null {
  const geometries = placemark.children.flatMap(geometriesIn);
  return geometries.length > 1 ? { type: "GeometryCollection", geometries } : (geometries[0] ?? null);
}

function geometriesIn(element: Element): Geometry[] {
  switch (element.name) {
    case "Point":
      return [{ type: "Point", coordinates: coordinatesOf(element)[0] ?? [] }];
    case "LineString":
      return [{ type: "LineString", coordinates: coordinatesOf(element) }];
    case "LinearRing":
      return [{ type: "Polygon", coordinates: [coordinatesOf(element)] }];
    case "Polygon": {
      const rings = ["outerBoundaryIs", "innerBoundaryIs"].flatMap((boundary) =>
        below(element, boundary, "LinearRing"),
      );
      return [{ type: "Polygon", coordinates: rings.map(coordinatesOf) }];
    }
    case "Track": {
      const coordinates = below(element, "coord").map(({ text }) => positionOf(text.trim().split(/\s+/), element));
      return [{ type: "LineString", coordinates }];
    }
    case "Model": {
      const parts = ["longitude", "latitude", "altitude"].flatMap((axis) => below(element, "Location", axis));
      return [
        {
          type: "Point",
          coordinates: positionOf(
            parts.map(({ text }) => text),
            element,
          ),
        },
      ];
    }
    case "MultiGeometry":
    case "MultiTrack":
      return [collectionOf(element.children.flatMap(geometriesIn))];
    default:
      return [];
  }
}

/** Of the MULTI type where the members are alike, as any other format would store them. */
function collectionOf(geometries: Geometry[]): Geometry {
  const type = geometries[0]?.type ?? "";
  const coordinates = geometries.flatMap((member) =>
    member.type === type && "coordinates" in member ? [member.coordinates] : [],
  );
  const isUniform = /^(Point|LineString|Polygon)$/.test(type) && coordinates.length === geometries.length;
  return isUniform ? ({ type: `Multi${type}`, coordinates } as Geometry) : { type: "GeometryCollection", geometries };
}

function coordinatesOf(element: Element): Position[] {
  const text = below(element, "coordinates")[0]?.text ?? "";
  const tuples = text.replace(/\s+/g, " ").replace(/ ?, ?/g, ",").split(" ").filter(Boolean);
  return tuples.map((tuple) => positionOf(tuple.split(","), element));
}

function positionOf(parts: string[], { name, line }: Element): Position {
  const numbers = parts.map((part) => (part.trim() ? Number(part) : NaN));
  if (numbers.length >= 2 && numbers.length <= 3 && numbers.every(Number.isFinite)) return numbers;
  throw new InputError(`the ${name} on line ${line} is damaged: "${parts.join().slice(0, 80)}" is not a position`);
}
