import { MAX_RECORD_BYTES, RECFMS } from "../cobol/framing.ts";
import { parseRecordTypes } from "../cobol/record-types.ts";
import type { CobolOptions } from "../datasets/cobol/options.ts";
import { InputError } from "../errors.ts";
import { type AttributeRule, choice, text } from "./grammar-parts.ts";
import { s3AddressOf } from "./s3-address.ts";
import type { Node } from "./structure.ts";
import type { Values } from "./values.ts";

export const COBOL_ATTRIBUTES: Record<string, AttributeRule> = {
  copybook: text,
  copypath: text,
  recfm: text,
  lrecl: text,
  record: text,
  recordtypes: text,
  odo: choice("true", "padded"),
  floats: choice("ibm", "ieee"),
  byteorder: choice("big", "little"),
  edited: choice("text", "number"),
};

/** A copybook shows the format, where that is left out. */
export function cobolOptionsOf(node: Node, values: Values): CobolOptions & { format?: string } {
  const of = <T extends string>(name: string): T | undefined => values.text(node, name) as T | undefined;
  const refuse = (name: string, message: string, suggestion?: string): undefined =>
    values.problems.error(node.attributes.get(name) ?? node, message, suggestion);
  const copybook = of("copybook");
  if ((of("format") ?? (copybook && "COBOL"))?.toUpperCase() !== "COBOL") {
    for (const name of Object.keys(COBOL_ATTRIBUTES).filter(of)) {
      refuse(name, `"${name}" means nothing without format="COBOL"`, "Remove it, or change the format.");
    }
    return {};
  }
  if (!copybook && !node.flawed) refuse("copybook", 'A COBOL source needs a value for "copybook"');
  if (s3AddressOf(copybook)) refuse("copybook", "A copybook cannot be read from S3", "Keep it with the scenario.");

  const [written, lrecl, recordtypes] = [of("recfm"), of("lrecl"), of("recordtypes")];
  const recfm = RECFMS.find((name) => name.toUpperCase() === written?.toUpperCase().replace(/^FB$/, "F"));
  if (written && !recfm) refuse("recfm", `"${written}" is not a valid recfm`, `Use one of ${RECFMS.join(", ")}.`);
  if (lrecl && !(/^0*[1-9]\d*$/.test(lrecl) && Number(lrecl) <= MAX_RECORD_BYTES)) {
    refuse("lrecl", `"${lrecl}" is not a valid lrecl`, `Give a number of bytes, from 1 to ${MAX_RECORD_BYTES}.`);
  }
  try {
    if (recordtypes) parseRecordTypes(recordtypes);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const message = error.message.replace(/^(?!recordtypes)./, (first) => first.toUpperCase());
    refuse("recordtypes", message, "Write it as: HEADER when KIND = 'H', DETAIL when KIND = 1 or 2, OTHER otherwise");
  }
  const copypath = of("copypath")
    ?.split(",")
    .map((folder) => folder.trim());
  return {
    format: "COBOL",
    copybook,
    copypath: copypath?.filter(Boolean),
    recfm,
    lrecl: lrecl ? Number(lrecl) : undefined,
    record: of("record"),
    recordtypes,
    odo: of("odo"),
    floats: of("floats"),
    byteorder: of("byteorder"),
    edited: of("edited"),
  };
}
