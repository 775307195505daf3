import { SQL_FORMAT_NAMES } from "../../datasets/catalog.ts";
import type { Problems } from "../problems.ts";
import { childNamed, type Field, type Node } from "../structure.ts";
import type { Values } from "../values.ts";
import { implied, setAttribute, takeAttribute, takeText, unlessBlank } from "./rewriting.ts";

const writtenIn = (node: Node, name: string): string => node.attributes.get(name)?.written.trim() ?? "";

export function translateCheck(check: Node, values: Values): void {
  const { problems } = values;
  setAttribute(check, "label", takeText(check, "description"), problems);
  const [source, condition] = [childNamed(check, "source"), childNamed(check, "condition")];
  const type = condition && takeAttribute(condition, "type");
  if (condition) translateCondition(condition, type, problems);
  if (!source) return;

  const sourceType = source.attributes.get("type");
  const kind = writtenIn(source, "type");
  if (sourceType && kind === "file" && !source.attributes.has("request")) {
    source.attributes.set("type", { ...sourceType, written: "datafile" });
    ignore(source, "connection", "a file source", problems);
  }
  if (kind === "database" && !source.attributes.has("dbrequest")) translateQuery(source, problems);

  const name = values.of(type);
  if (!condition || !type || !name) {
    // Without a sound type, what the source then lacks is no news.
    source.flawed ||= type !== undefined || (condition !== undefined && !condition.attributes.has("comparator"));
  } else if (name === "regExp" ? kind === "file" : kind === "database") {
    const suggestion = kind === "file" ? 'Use type="attributeValue" comparator="match".' : 'Use type="regExp".';
    problems.error(type, `${name} means nothing for a ${kind} source`, suggestion);
    source.flawed = true;
  } else if (name !== "regExp") addRequest(source, condition, type, problems);

  if (type || kind === "database") {
    ignore(source, "ft", "this check", problems);
  } else setAttribute(source, "layer", unlessBlank(takeAttribute(source, "ft")), problems);
  if (!condition) return;
  if (writtenIn(condition, "row") === "1") takeAttribute(condition, "row");
  for (const attribute of ["attribute", "row"]) {
    if (type && !name) takeAttribute(condition, attribute);
    else ignore(condition, attribute, "this check", problems);
  }
}

function translateCondition(condition: Node, type: Field | undefined, problems: Problems): void {
  setAttribute(condition, "expectedvalue", takeAttribute(condition, "expected"), problems);
  if (condition.attributes.has("comparator")) return;
  const lacking = type ? (condition.attributes.has("expectedvalue") ? undefined : "expected") : "type";
  if (lacking && !condition.flawed) problems.error(condition, `<condition> needs the attribute "${lacking}"`);
  if (!type || lacking) {
    condition.flawed = true;
    return;
  }
  const comparator = implied("comparator", type.written.trim() === "regExp" ? "match" : "eq", type);
  condition.attributes = new Map([["comparator", comparator], ...condition.attributes]);
}

function translateQuery(source: Node, problems: Problems): void {
  const query = unlessBlank(takeAttribute(source, "dataset"));
  if (!query) {
    if (!source.flawed) problems.error(source, 'A database source needs its query in "dataset"');
    source.flawed = true;
    return;
  }
  if (SQL_FORMAT_NAMES.includes(writtenIn(source, "format").toUpperCase())) {
    const file = unlessBlank(takeAttribute(source, "connection"));
    if (!file && !source.flawed) problems.error(source, 'A query of a file needs its path in "connection"');
    source.flawed ||= !file;
    setAttribute(source, "dataset", file, problems);
  }
  source.attributes.set("dbrequest", { ...query, type: { kind: "sql" } });
  if (!source.attributes.has("dbcolumn")) source.attributes.set("dbcolumn", implied("dbcolumn", "return", query));
}

function addRequest(source: Node, condition: Node, type: Field, problems: Problems): void {
  const featureTypes = unlessBlank(takeAttribute(source, "ft"));
  const isValue = type.written.trim() === "attributeValue";
  const request = isValue ? "attributeValueAcross()" : `${type.written.trim()}()`;
  const words = [...(isValue ? attributeAndRow(condition, problems) : []), featureTypes?.written.trim() ?? ""];
  const params = implied(featureTypes?.name ?? type.name, words.join(" ").trim(), featureTypes ?? type);
  setAttribute(source, "request", implied("the condition's type", request, type), problems);
  setAttribute(source, "requestparams", unlessBlank(params), problems);
}

function attributeAndRow(condition: Node, problems: Problems): [string, string] {
  const attribute = takeAttribute(condition, "attribute")?.written.trim() ?? "";
  const row = unlessBlank(takeAttribute(condition, "row"));
  if (!attribute && !condition.flawed) problems.error(condition, 'attributeValue needs a value for "attribute"');
  const number = row?.written.trim().replace(/^\+/, "") ?? "1";
  if (row && !/^0*[1-9]\d{0,14}$|\$\{/.test(number)) {
    problems.error(row, `"${number}" is not a valid row`, "Rows are whole numbers, and start at 1.");
  }
  const quote = /^[\p{L}\p{N}_]+$/u.test(attribute) ? "" : attribute.includes("'") ? '"' : "'";
  return [quote + attribute + quote, number];
}

/** rTest 1's schema allows these attributes where its player never reads them. */
function ignore(node: Node, name: string, where: string, problems: Problems): void {
  const field = unlessBlank(takeAttribute(node, name));
  if (field) problems.warn(field, `"${name}" means nothing for ${where}`, "Remove it.");
}
