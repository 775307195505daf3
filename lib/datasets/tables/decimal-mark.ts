import { InputError } from "../../errors.ts";
import type { Value } from "../dataset.ts";
import { isFilled, type Row } from "./header.ts";

/**
 * "none" leaves every value as written. "." and "," rewrite numbers of that notation as plain ones.
 * Under "unknown", a number whose reading depends on the mark is an error.
 */
export type DecimalMark = "none" | "." | "," | "unknown";

const NOTATIONS = {
  ".": /^[-+]?(?:\d+|[1-9]\d{0,2}(?:[,'’ \u00a0\u202f]\d{3})+)(?:\.\d+)?(?:[eE][-+]?\d+)?$/,
  // Four groups with points and no comma are an IP address.
  ",": /^(?!\d+(?:\.\d+){3}$)[-+]?(?:\d+|[1-9]\d{0,2}(?:[.'’ \u00a0\u202f]\d{3})+)(?:,\d+)?(?:[eE][-+]?\d+)?$/,
};

const fits = (text: string, mark: "." | ","): boolean => NOTATIONS[mark].test(text);
const proves = (text: string, mark: "." | ","): boolean =>
  text.includes(mark) && fits(text, mark) && !fits(text, mark === "." ? "," : ".");
const isCommaNumber = (text: string): boolean => text.includes(",") && (fits(text, ",") || fits(text, "."));

export function detectDecimalMark(records: Row[], delimiter: string): DecimalMark {
  const values = records.flatMap(({ cells }) => cells.filter(isFilled).map((cell) => cell.trim()));
  const hasPoints = values.some((value) => proves(value, "."));
  if (!values.some(isCommaNumber)) return !hasPoints && delimiter === ";" ? "unknown" : "none";
  const hasCommas = values.some((value) => proves(value, ","));
  const hasLists = values.some((value) => /^\d+(,\d+){2,}$/.test(value) && !fits(value, "."));
  if (hasLists || hasPoints === hasCommas) return "unknown";
  if (hasPoints) return ".";
  // Between commas, a quoted "1,2" is as likely a list.
  return delimiter === "," ? "unknown" : ",";
}

/** Where the mark was detected and not stated, only values with a comma are rewritten. */
export function plainNumber(value: Value, mark: DecimalMark, isStated: boolean, place: () => string): Value {
  if (value === null || mark === "none") return value;
  const text = value.trim();
  if (!isStated) {
    const mayBeThousands = mark !== "." && /^[-+]?[1-9]\d{0,2}\.\d{3}$/.test(text);
    if (mayBeThousands || (isCommaNumber(text) && (mark === "unknown" || !fits(text, mark)))) {
      throw new InputError(
        `${place()}: "${text}" can be read in two ways. Set decimal="," or decimal="." on the source, ` +
          'or decimal="none" to keep it as text',
      );
    }
    if (!text.includes(",")) return value;
  }
  if (mark === "unknown" || !fits(text, mark)) return value;
  return text.replace(mark === "," ? /[^\d,eE+-]/g : /[^\d.eE+-]/g, "").replace(",", ".");
}
