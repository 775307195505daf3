import { encodeLiteral, encodeValue } from "../cobol/codec/encode.ts";
import { emptyOf } from "../cobol/write-record.ts";
import type { Fields } from "./fields.ts";

/** Each area as INITIALIZE leaves it, with FILLER blank and pointers null. An EIB starts as binary zeros. */
export function initialAreas({ areas, all, dialect }: Fields): Buffer[] {
  const buffers = areas.map(({ size, use }) => Buffer.alloc(size, use === "eib" ? 0 : dialect.blank));
  for (const { area, offset, storage, isRedefinition, trail } of all) {
    if (isRedefinition || (areas[area]?.use === "eib" && storage.kind === "text")) continue;
    const bytes =
      storage.kind === "edited" && !trail.at(-1)?.entry.isBlankWhenZero
        ? encodeValue(editedZero(storage.picture).slice(0, storage.size), storage, dialect)
        : encodeLiteral(emptyOf(storage), storage, dialect);
    buffers[area]?.set(bytes, offset);
  }
  return buffers;
}

function editedZero(picture: string): string {
  const symbols = picture
    .replace(/(.)\((\d+)\)/g, (_all, symbol: string, count: string) => symbol.repeat(Number(count)))
    .replace(/CR|DB/, "BB")
    .replaceAll("P", "");
  const fill = symbols.includes("*") ? "*" : " ";
  if (!symbols.includes("9")) return symbols.replace("V", "").replace(fill === "*" ? /[^.]/g : /./g, fill);
  const start = symbols.search(/[9.V]/);
  const [lead, rest] = [symbols.slice(0, start), symbols.slice(start).replace("V", "")];
  const floating = [..."$+-"].find((symbol) => lead.split(symbol).length > 2);
  const suppressed = floating ? lead.indexOf(floating) : lead.search(/[Z*]|$/);
  const edited = floating
    ? lead.slice(0, suppressed) + floating.padStart(start - suppressed)
    : lead.slice(0, suppressed).padEnd(start, fill);
  return (edited + rest).replaceAll("9", "0").replace(/[B-]/g, " ");
}
