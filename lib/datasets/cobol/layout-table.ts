import { endOf, type Item, trailsOf } from "../../cobol/layout.ts";
import type { Storage } from "../../cobol/storage.ts";

/** A heading, and a row for each item. */
export function layoutTable(records: Item[]): string[][] {
  const rows = records.flatMap((record) =>
    [...trailsOf(record)].map((trail) => {
      const item = trail.at(-1) as Item;
      const { level, name = "FILLER", picture, occurs, redefines } = item.entry;
      const entries = occurs?.dependingOn
        ? `${occurs.min} to ${occurs.max} by ${occurs.dependingOn.join(".")}`
        : occurs?.max;
      const notes = [occurs && `occurs ${entries}, of ${item.size} bytes`, redefines && `redefines ${redefines}`];
      return [
        String(item.offset),
        String(endOf(item) - item.offset),
        `${"  ".repeat(trail.length - 1)}${String(level).padStart(2, "0")} ${name}`,
        picture?.text ?? "",
        item.storage ? usageOf(item.storage) : "",
        notes.filter(Boolean).join("; "),
      ];
    }),
  );
  return [["offset", "bytes", "item", "picture", "usage", ""], ...rows];
}

function usageOf(storage: Storage): string {
  if (storage.kind === "binary") return storage.isNative ? "COMP-5" : "COMP";
  if (storage.kind === "float") return storage.size === 4 ? "COMP-1" : "COMP-2";
  if (storage.kind !== "zoned")
    return { packed: "COMP-3", pointer: "POINTER", national: "NATIONAL", text: "", edited: "" }[storage.kind];
  if (storage.signIsSeparate) return storage.signLeads ? "LEADING SEPARATE" : "TRAILING SEPARATE";
  return storage.signLeads ? "LEADING" : "";
}
