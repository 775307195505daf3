import { readFileSync } from "node:fs";
import path from "node:path";
import { codeOf, InputError } from "../errors.ts";
import { decodeText } from "../text/decode.ts";

const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

/** A CA travels as text, since neither a host nor the Lambda has the file. A key that lies beside it stays behind. */
export function certificatesOf(ca: string, folder: string, where: string): string {
  const certificates = (ca.includes("-----BEGIN") ? ca : read(ca, folder, where)).match(CERTIFICATE);
  if (!certificates) throw new InputError(`${where}: holds no certificate in PEM form`);
  return certificates.join("\n").replaceAll("\r", "");
}

function read(file: string, folder: string, where: string): string {
  try {
    return decodeText(readFileSync(path.resolve(folder, file)));
  } catch (error) {
    throw new InputError(`${where}: ${file} cannot be read (${codeOf(error)})`);
  }
}
