import type { Protection } from "../protection/model.ts";
import { type ElementRule, filled, id, list, text } from "./grammar-parts.ts";
import type { DatafileSource } from "./model.ts";
import { s3AddressOf } from "./s3-address.ts";
import type { Node } from "./structure.ts";
import { tableOptionsOf } from "./table-options.ts";
import type { Values } from "./values.ts";

const MAX_PROTECTIONS = 200;
const OF_CHANGES = ["type", "protection", "request", "requestparams", "timeout"];

export const protectElement: ElementRule = {
  attributes: {
    id,
    path: filled,
    host: filled,
    connection: filled,
    table: filled,
    key: list,
    encoding: { kind: "encoding" },
    delimiter: text,
  },
};

export function buildProtections(nodes: Node[], values: Values): Protection[] | undefined {
  const beyond = nodes[MAX_PROTECTIONS];
  if (beyond) values.problems.error(beyond, `A test protects at most ${MAX_PROTECTIONS} things`);
  return nodes.length > 0 ? nodes.flatMap((node) => buildProtection(node, values) ?? []) : undefined;
}

function buildProtection(node: Node, values: Values): Protection | undefined {
  const { problems } = values;
  const of = (name: string): string | undefined => values.text(node, name);
  const [path, connection, table] = ["path", "connection", "table"].map(of);
  const common = { id: of("id"), place: problems.placeOf(node), key: values.list(node, "key") };
  if (path !== undefined && connection === undefined && table === undefined) {
    if (s3AddressOf(path)) return problems.error(node, "What lies in S3 cannot be protected");
    if (/[*?]/.test(path)) return problems.error(node, "A protected path takes no wildcard", "Name its folder.");
    const { delimiter } = tableOptionsOf(node, values);
    return { ...common, path, host: of("host"), encoding: of("encoding"), delimiter };
  }
  if (path === undefined && connection !== undefined && table !== undefined) {
    for (const name of ["host", "encoding", "delimiter"].filter(of)) {
      problems.error(node.attributes.get(name) ?? node, `"${name}" means nothing for a table`, "Remove it.");
    }
    return { ...common, connection, table };
  }
  return node.flawed ? undefined : problems.error(node, '<protect> needs either "path", or "connection" and "table"');
}

/** For a source that names a protection: the host writes the changes as a CSV of one dialect. */
export function changesOf(node: Node, values: Values): Partial<DatafileSource> | undefined {
  const protection = values.text(node, "protection");
  if (protection === undefined) return undefined;
  for (const [name, field] of node.attributes) {
    if (OF_CHANGES.includes(name) || !values.of(field)) continue;
    values.problems.error(field, `"${name}" means nothing for the changes of a protection`, "Remove it.");
  }
  const dialect = { format: "CSV", encoding: "utf-8", delimiter: ",", header: "1", decimal: "none" } as const;
  return { protection, dataset: `the changes to ${protection}`, ...dialect };
}
