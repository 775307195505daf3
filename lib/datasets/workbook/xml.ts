import { createReadStream } from "node:fs";
import iconv from "iconv-lite";
import { SaxesParser } from "saxes";
import { InputError } from "../../errors.ts";
import { evidentEncoding } from "../../text/decode.ts";
import type { DatasetFile } from "../input.ts";

/** Names come without their prefixes, which each program chooses for itself. */
export interface XmlHandlers {
  open?(name: string, attributes: Record<string, string | undefined>): void;
  text?(text: string): void;
  close?(name: string): void;
}

const local = (name: string): string => name.slice(name.indexOf(":") + 1);

/** Pauses after each piece of the file, so that the caller can pass on what its handlers gathered. */
export async function* parseInPieces(part: DatasetFile, handlers: XmlHandlers): AsyncIterable<void> {
  const parser = new SaxesParser();
  parser.on("error", (error) => {
    throw new InputError(`it is damaged: ${part.name}:${error.message}`);
  });
  parser.on("opentag", ({ name, attributes }) => handlers.open?.(local(name), attributes));
  parser.on("text", (text) => handlers.text?.(text));
  parser.on("cdata", (text) => handlers.text?.(text));
  parser.on("closetag", ({ name }) => handlers.close?.(local(name)));
  let decoder: ReturnType<typeof iconv.getDecoder> | undefined;
  for await (const chunk of createReadStream(part.path)) {
    decoder ??= iconv.getDecoder(evidentEncoding(chunk) ?? "utf-8");
    parser.write(decoder.write(chunk));
    yield;
  }
  parser.close();
}

export async function parseWhole(part: DatasetFile, handlers: XmlHandlers): Promise<void> {
  for await (const _ of parseInPieces(part, handlers));
}

/** Gathers a cell's or a shared string's text, without its formula and its phonetic guide. */
export class CellText {
  #text: string | undefined;
  #isInText = false;
  #isInGuide = false;

  open(name: string): void {
    if (name === "rPh") this.#isInGuide = true;
    this.#isInText = (name === "t" || name === "v") && !this.#isInGuide;
    if (this.#isInText) this.#text ??= "";
  }

  add(text: string): void {
    if (this.#isInText) this.#text += text;
  }

  close(name: string): void {
    if (name === "rPh") this.#isInGuide = false;
    this.#isInText = false;
  }

  /** Undefined where nothing was stored. */
  take(): string | undefined {
    const text = this.#text;
    this.#text = undefined;
    return text?.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
  }
}
