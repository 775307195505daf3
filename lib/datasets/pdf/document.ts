import { getDocumentProxy } from "unpdf";
import { InputError, messageOf } from "../../errors.ts";
import { readDocument } from "../drawn-features.ts";

export type PdfDocument = Awaited<ReturnType<typeof getDocumentProxy>>;

/** These concern how a page looks, and not what is on it. */
const HARMLESS =
  /standardFontDataUrl|^Warning: TT:|glyph|polyfill|wasm|JpxError|OpenJPEG|Jbig2|ICC|Cannot (load|substitute).*font/i;

// PDF.js needs this for every font, and Node 20 lacks it.
(ArrayBuffer.prototype as { transferToFixedLength?: unknown }).transferToFixedLength ??= function (
  this: ArrayBuffer,
  length: number = this.byteLength,
): ArrayBuffer {
  const copy = new Uint8Array(length);
  copy.set(new Uint8Array(this).subarray(0, length));
  return copy.buffer;
};

/** PDF.js mends or skips what it cannot read, and only says so on the console. Here that is an error. */
export async function withPdf<T>(file: string, use: (pdf: PdfDocument) => Promise<T>): Promise<T> {
  const bytes = readDocument(file);
  if (!bytes.subarray(0, 1024).includes("%PDF-")) throw new InputError("it is not a PDF");
  if (!/%%EOF[\s\0]*$/.test(bytes.subarray(-1024).toString("latin1"))) {
    throw new InputError("it is truncated: it does not end with %%EOF");
  }
  const { warn } = console;
  const faults: string[] = [];
  console.warn = (message): void => {
    if (!HARMLESS.test(String(message))) faults.push(String(message).replace("Warning: ", ""));
  };
  let pdf: PdfDocument | undefined;
  try {
    pdf = await getDocumentProxy(new Uint8Array(bytes), { disableFontFace: true });
    const result = await use(pdf);
    if (faults.length > 0) throw new Error(faults[0]);
    return result;
  } catch (error) {
    const isLocked = error instanceof Error && error.name === "PasswordException";
    throw new InputError(
      isLocked
        ? "it is encrypted. Save it without a password"
        : `it is damaged, or cannot be read in full (${messageOf(error)})`,
    );
  } finally {
    await pdf?.loadingTask.destroy();
    console.warn = warn;
  }
}
