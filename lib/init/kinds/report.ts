import path from "node:path";
import { readHead } from "../../files/disk.ts";
import { decodeText } from "../../text/decode.ts";
import type { Kind } from "../draft.ts";
import { check, pathFrom, stemOf } from "../elements.ts";

const SAMPLE_BYTES = 8192;
const NOT_TEXT = /(?![\t\n\f\r])\p{Cc}/u;
const HINT = `Lines are compared in order. Inside <compareReport>, <excludeLine when="Printed"/> leaves out those that always
change, and <keybreak text="Invoice" column="1" valuecolumn="10" valuelength="6"/> pairs sections by their key.`;

export const report: Kind = async (input, { folder, baseline }) => {
  const start = decodeText(await readHead(input.file, SAMPLE_BYTES));
  if (start.trim() === "" || NOT_TEXT.test(start)) return undefined;
  const source = { type: "logfile", dataset: pathFrom(folder, input.file) };
  const compare = { name: "compareReport", attributes: { baseline: baseline(stemOf(input), ".txt") } };
  return { checks: [check(`${path.basename(input.file)} keeps its lines`, source, compare, HINT)] };
};
