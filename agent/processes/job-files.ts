import { readFile } from "node:fs/promises";
import path from "node:path";
import { InputError, messageOf } from "../../lib/errors.ts";
import { decodeText } from "../../lib/text/decode.ts";
import { whyNoCards } from "../../lib/zos/jcl.ts";
import type { JobProgram } from "../../lib/zos/model.ts";
import { CARD_COLUMNS } from "../../lib/zos/names.ts";
import type { Jcl } from "../../lib/zos/submit.ts";
import type { Loaded } from "../../lib/zos/uploads.ts";
import { collectFile } from "../collect/file.ts";
import type { Visit } from "../visit.ts";

const MAX_FILE_BYTES = 256 * 2 ** 20;
const EBCDIC_SLASH = 0x61;

/** Within what the host's policy lets a scenario read. */
export async function findFile(written: string, visit: Visit): Promise<string> {
  const found = await collectFile({ path: written, companions: [] }, visit);
  if ("error" in found) throw new InputError(found.error);
  if (found.isFolder) throw new InputError(`${written} is a folder, not a file`);
  if (found.files.some(({ size }) => size > MAX_FILE_BYTES)) throw new InputError(`${written} is over 256 MiB`);
  return path.join(found.parent, found.name);
}

async function bytesOf(written: string, visit: Visit): Promise<Buffer> {
  return readFile(await findFile(written, visit)).catch((error: unknown) => {
    throw new InputError(`${written} cannot be read: ${messageOf(error)}`);
  });
}

export async function loadJcl({ jcl }: JobProgram, codePage: string, visit: Visit): Promise<Jcl> {
  if (!("file" in jcl)) return jcl;
  const bytes = await bytesOf(jcl.file, visit);
  const read = decodeText(
    bytes,
    jcl.encoding ?? (bytes[0] === EBCDIC_SLASH && bytes[1] === EBCDIC_SLASH ? codePage : undefined),
  );
  // A member that was downloaded in binary has whole cards, and no line ends.
  const isUnbroken = read.length % CARD_COLUMNS === 0 && !/[\r\n]/.test(read);
  const text = isUnbroken ? read.replace(new RegExp(`.{${CARD_COLUMNS}}`, "g"), "$&\n") : read;
  const fault = whyNoCards(text, codePage);
  if (fault) throw new InputError(`${jcl.file} cannot be submitted: ${fault}`);
  return { text };
}

export function loadUploads({ uploads }: JobProgram, visit: Visit): Promise<Loaded[]> {
  return Promise.all(uploads.map(async (upload) => ({ ...upload, bytes: await bytesOf(upload.file, visit) })));
}
