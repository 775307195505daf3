import { FORMAT_NAMES, REQUESTS, requestNamed, SQL_FORMAT_NAMES } from "../datasets/catalog.ts";
import { databaseTypeOf, SERVER_FORMAT_NAMES } from "../datasets/databases/formats.ts";
import { cobolOptionsOf } from "./cobol-options.ts";
import { COMMON_SOURCE_ATTRIBUTES, REMOTE_ATTRIBUTES, SOURCE_TYPES } from "./grammar-source.ts";
import type { Source } from "./model.ts";
import { suggestName } from "./nearest.ts";
import type { Located } from "./problems.ts";
import { changesOf } from "./protections.ts";
import { remoteOf } from "./remote-sources.ts";
import { s3AddressOf, whyNoAddress } from "./s3-address.ts";
import { endsInLineComment } from "./sql-variables.ts";
import type { Node } from "./structure.ts";
import { tableOptionsOf } from "./table-options.ts";
import type { Values } from "./values.ts";

type SourceType = keyof typeof SOURCE_TYPES;

/** What a check takes from a source: one value, all its records, or all its lines. */
export type SourceUse = "value" | "records" | "lines";

const TYPES_FOR: Record<SourceUse, SourceType[]> = {
  value: Object.keys(SOURCE_TYPES) as SourceType[],
  records: ["datafile", "database"],
  lines: ["logfile"],
};
const ONLY_FOR_A_VALUE = ["request", "requestparams", "dbcolumn"];

export function buildSource(
  written: Node,
  named: Map<string, Node>,
  values: Values,
  use: SourceUse = "value",
): Source | undefined {
  const node = withReference(written, named, values);
  if (!node) return undefined;
  const type = values.text(node, "type") as SourceType | undefined;
  if (!type) {
    if (!node.attributes.has("type") && !node.flawed) {
      values.problems.error(node, '<source> needs the attribute "type"', suggestName("", Object.keys(SOURCE_TYPES)));
    }
    return undefined;
  }
  if (!TYPES_FOR[use].includes(type)) {
    const suggestion = `Use type="${TYPES_FOR[use].join('" or type="')}".`;
    return values.problems.error(
      placeOf(node, "type"),
      `This check reads ${use}, which a ${type} source does not give`,
      suggestion,
    );
  }
  for (const name of use === "value" ? [] : ONLY_FOR_A_VALUE) {
    // A named source may have one for its other checks.
    if (!values.text(written, name)) continue;
    values.problems.error(
      placeOf(written, name),
      `"${name}" gives one value, and this check reads all ${use}`,
      'Remove it. "layer" chooses a feature type.',
    );
  }
  checkAttributes(node, type, values, use);
  checkAddress(node, values);

  const common = {
    place: values.problems.placeOf(node),
    dataset: values.text(node, "dataset") ?? "",
    host: values.text(node, "host"),
    fresh: values.boolean(node, "fresh"),
    timeoutSeconds: values.seconds(node, "timeout"),
    ...(type === "database" ? undefined : remoteOf(node, values, use === "lines")),
  };
  const encoding = values.text(node, "encoding");
  switch (type) {
    case "file":
      return {
        type,
        ...common,
        request: requestOf(node, type, values),
        requestParams: values.text(node, "requestparams"),
      };
    case "logfile":
      return { type, ...common, encoding };
    case "datafile":
      return {
        type,
        ...common,
        encoding,
        format: formatOf(node, type, FORMAT_NAMES, values),
        layer: values.text(node, "layer"),
        ...tableOptionsOf(node, values),
        ...cobolOptionsOf(node, values),
        ...changesOf(node, values),
        request: requestOf(node, type, values),
        requestParams: values.text(node, "requestparams"),
      };
    case "database": {
      const format = formatOf(node, type, [...SQL_FORMAT_NAMES, ...SERVER_FORMAT_NAMES], values);
      const connection = connectionOf(node, format, values);
      const source = { type, ...common, format, query: queryOf(node, values), column: values.text(node, "dbcolumn") };
      return connection === undefined ? source : { ...source, connection, dataset: undefined };
    }
  }
}

const NOT_WITH_A_CONNECTION = {
  dataset: "Keep connection for a server, or dataset for a file.",
  host: 'The connection\'s "via" names the hosts that reach it.',
  fresh: "A query's result has no age. Select a date from the data instead.",
};

function connectionOf(node: Node, format: string | undefined, values: Values): string | undefined {
  const { problems } = values;
  const connection = values.text(node, "connection");
  const isServer = databaseTypeOf(format) !== undefined;
  if (connection === undefined) {
    if (node.flawed) return undefined;
    if (isServer) {
      problems.error(node, `A ${format} source needs a value for "connection"`, "Name one of assay.config.json.");
    } else if (!values.text(node, "dataset")) {
      problems.error(placeOf(node, "dataset"), 'A database source needs a value for "dataset" or "connection"');
    }
  } else if (format !== undefined && !isServer) {
    problems.error(placeOf(node, "connection"), `${format} is a file, and has no connection`, 'Use dataset="...".');
  } else {
    for (const [name, suggestion] of Object.entries(NOT_WITH_A_CONNECTION)) {
      if (!values.text(node, name)) continue;
      problems.error(placeOf(node, name), `"${name}" means nothing for a source with a connection`, suggestion);
    }
  }
  return connection;
}

const placeOf = (node: Node, attribute: string): Located => node.attributes.get(attribute) ?? node;

function withReference(node: Node, named: Map<string, Node>, values: Values): Node | undefined {
  if (!node.attributes.has("ref")) return node;
  const ref = values.text(node, "ref");
  if (!ref) return undefined;
  const base = named.get(ref);
  if (!base) {
    const suggestion = suggestName(ref, [...named.keys()]) ?? "Name it in a <sourceCollection>.";
    return values.problems.error(placeOf(node, "ref"), `No source has the id "${ref}"`, suggestion);
  }
  const attributes = new Map([...base.attributes, ...node.attributes]);
  attributes.delete("id");
  attributes.delete("ref");
  return { ...node, attributes, flawed: node.flawed || base.flawed };
}

function checkAttributes(node: Node, type: SourceType, values: Values, use: SourceUse): void {
  const { required, optional, tolerated }: Record<keyof typeof SOURCE_TYPES.file, string[]> = SOURCE_TYPES[type];
  for (const [name, field] of node.attributes) {
    if (name in COMMON_SOURCE_ATTRIBUTES || required.includes(name) || optional.includes(name)) continue;
    if (type !== "database" && REMOTE_ATTRIBUTES.includes(name)) continue;
    const severity = tolerated.includes(name) || !values.of(field) ? "warn" : "error";
    values.problems[severity](field, `"${name}" means nothing for a ${type} source`, "Remove it, or change the type.");
  }
  for (const name of required) {
    if (name === "dataset" && (values.text(node, "process") || values.text(node, "protection"))) continue;
    if (values.text(node, name) || node.flawed || (use !== "value" && name === "request")) continue;
    const suggestion = name === "request" ? suggestRequest("", type) : undefined;
    values.problems.error(placeOf(node, name), `A ${type} source needs a value for "${name}"`, suggestion);
  }
}

function checkAddress(node: Node, values: Values): void {
  const address = s3AddressOf(values.text(node, "dataset"));
  if (!address) return;
  const fault = whyNoAddress(address);
  if (fault) values.problems.error(placeOf(node, "dataset"), fault, "Write it as s3://bucket/folder/file.");
  if (!values.text(node, "host")) return;
  values.problems.error(placeOf(node, "host"), '"host" means nothing for a dataset in S3', "Remove it.");
}

function formatOf(node: Node, type: SourceType, known: readonly string[], values: Values): string | undefined {
  const written = values.text(node, "format");
  if (written === undefined || known.includes(written.toUpperCase())) return written?.toUpperCase();
  const message = `The format "${written}" is not supported for a ${type} source`;
  return values.problems.error(placeOf(node, "format"), message, suggestName(written, known));
}

function queryOf(node: Node, values: Values): string {
  const query = values.text(node, "dbrequest") ?? "";
  if (endsInLineComment(query)) {
    const message = "All of the query after -- is a comment, since XML joins the lines of an attribute";
    values.problems.warn(placeOf(node, "dbrequest"), message, "Write the comment as /* ... */.");
  }
  return query;
}

function requestOf(node: Node, type: SourceType, values: Values): string {
  const written = values.text(node, "request");
  if (!written) return "";
  const request = requestNamed(written, type);
  const params = values.text(node, "requestparams");
  const { problems } = values;
  if (!request) {
    problems.error(placeOf(node, "request"), `The request "${written}" is not known`, suggestRequest(written, type));
  } else if (request.sourceType !== type) {
    const message = `${request.name}() means nothing for a ${type} source`;
    problems.error(placeOf(node, "request"), message, `Use type="${request.sourceType}".`);
  } else if (request.params === "none" && params) {
    problems.error(placeOf(node, "requestparams"), `${request.name}() takes no requestparams`, "Remove them.");
  } else if (request.params === "required" && !params && !node.flawed) {
    problems.error(placeOf(node, "request"), `${request.name}() needs requestparams`);
  }
  return request?.name ?? "";
}

function suggestRequest(written: string, type: SourceType): string | undefined {
  const [name = "", inBrackets] = written.split(/[()]/);
  if (inBrackets && requestNamed(name)) return `Write request="${name}()" requestparams="${inBrackets}".`;
  const known = REQUESTS.filter((request) => request.sourceType === type).map((request) => `${request.name}()`);
  return suggestName(`${name}()`, known);
}
