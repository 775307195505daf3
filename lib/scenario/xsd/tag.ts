import { xmlAttribute, xmlText } from "../print.ts";

/** Lines of XSD. */
export type Lines = string[];

export function tag(name: string, attributes: Record<string, string | undefined>, ...content: Lines[]): Lines {
  const written = Object.entries(attributes).flatMap(([key, value]) => (value ? xmlAttribute(key, value) : []));
  const start = [`<xs:${name}`, ...written].join(" ");
  const inner = content.flat();
  return inner.length === 0 ? [`${start}/>`] : [`${start}>`, ...inner.map((line) => `  ${line}`), `</xs:${name}>`];
}

export const documented = (note: string | undefined): Lines =>
  note ? [`<xs:annotation><xs:documentation>${xmlText(note)}</xs:documentation></xs:annotation>`] : [];
