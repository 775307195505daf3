import { decoderOf } from "../cobol/codec/decode.ts";
import type { Dialect } from "../cobol/codec/dialect.ts";
import { DoesNotFit, encodeValue } from "../cobol/codec/encode.ts";
import { bytesOfLiteral, hexLiteral, shownBytes } from "../cobol/hex.ts";
import { ComponentFault } from "./fault.ts";
import type { Slot } from "./fields.ts";

/** What a field holds. Where its bytes are not valid for it, `value` is their literal. Null is a null pointer. */
export interface Held {
  slot: Slot;
  dialect: Dialect;
  bytes: Buffer;
  value: string | null;
  isInvalid?: boolean;
}

export const isNumeric = ({ storage }: Slot): boolean => "digits" in storage || storage.kind === "float";

export function heldIn(bytes: Buffer, slot: Slot, dialect: Dialect): Held {
  const value = decoderOf({ ...slot.storage, size: bytes.length }, dialect)(bytes, 0);
  if (value === undefined) return { slot, dialect, bytes, value: hexLiteral(bytes), isInvalid: true };
  const isNull = slot.storage.kind === "pointer" && bytes.every((byte) => byte === 0);
  return { slot, dialect, bytes, value: isNull ? null : value };
}

export const invalidity = ({ slot, bytes }: Held): string => `${slot.name} holds invalid data: ${shownBytes(bytes)}`;

export function encoded(value: string, slot: Slot, dialect: Dialect): Buffer {
  const isLiteral = /^x(['"]).*\1$/i.test(value.trim());
  const bytes = isLiteral ? bytesOfLiteral(value) : undefined;
  if (isLiteral && !bytes) throw new ComponentFault(`${value} is not a literal of bytes`, "Give two digits a byte.");
  return fitted(bytes ?? value, slot, dialect);
}

function fitted(value: string | Uint8Array, slot: Slot, dialect: Dialect): Buffer {
  try {
    return encodeValue(value, slot.storage, dialect);
  } catch (error) {
    if (!(error instanceof DoesNotFit)) throw error;
    const shown = typeof value === "string" ? JSON.stringify(value) : shownBytes(value);
    throw new ComponentFault(`The value ${shown} of ${slot.name} ${error.message}`);
  }
}

/** As a MOVE, which cuts what has no room. */
export function moved(from: Held, to: Slot, dialect: Dialect): { bytes: Buffer; isTruncated: boolean } {
  const { storage } = to;
  const isAlike = from.dialect.encoding === dialect.encoding;
  if (isAlike && from.slot.storage.kind === "text" && storage.kind === "text" && !storage.isJustified) {
    const bytes = Buffer.alloc(storage.size, dialect.blank);
    from.bytes.copy(bytes);
    return { bytes, isTruncated: from.bytes.subarray(storage.size).some((byte) => byte !== dialect.blank) };
  }
  if (from.isInvalid) throw new ComponentFault(invalidity(from));
  if (from.value === null || from.slot.storage.kind === "pointer") {
    throw new ComponentFault(`${from.slot.name} is a pointer, which means nothing to another call`);
  }
  const room = storage.kind === "national" ? storage.size / 2 : storage.size;
  const kept = isNumeric(to) ? cutNumber(from.value.trim(), to) : from.value.slice(0, room);
  return { bytes: fitted(kept, to, dialect), isTruncated: kept !== (isNumeric(to) ? from.value.trim() : from.value) };
}

/** The very text, where nothing is lost. */
function cutNumber(text: string, { storage }: Slot): string {
  const [, sign, whole, fraction = ""] = /^([+-]?)(\d+)(?:\.(\d+))?$/.exec(text) ?? [];
  if (whole === undefined || !("digits" in storage)) return text;
  const { digits, scale, isSigned } = storage;
  const isNative = storage.kind === "binary" && storage.isNative;
  const all = [...(whole + fraction)];
  const kept = all.map((digit, at) => {
    const power = whole.length - 1 - at;
    return power < -scale || (power >= digits - scale && !isNative) ? "0" : digit;
  });
  if (kept.join() === all.join() && (isSigned || sign !== "-")) return text;
  return `${isSigned ? sign : ""}${kept.toSpliced(whole.length, 0, ".").join("")}0`;
}
