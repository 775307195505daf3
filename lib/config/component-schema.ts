import * as z from "zod";
import { AREA_USES } from "../components/model.ts";

const text = z.string().min(1).optional();
const list = z.array(z.string().min(1)).optional();
/** As one text, or a line an item. */
const jcl = z
  .union([z.string(), z.array(z.string())])
  .transform((lines) => [lines].flat().join("\n"))
  .optional();

export const system = z.strictObject({
  backend: z.enum(["gnucobol", "zos", "cics"]).optional(),
  connection: text,
  libraries: list,
  copypath: list,
  sources: list,
  format: z.enum(["fixed", "free"]).optional(),
  encoding: text,
  procedure: text,
  preStep: jcl,
  dd: jcl,
  transaction: text,
  channel: text,
});

const area = z.strictObject({
  name: text,
  record: text,
  copybook: text,
  replacing: text,
  use: z.enum(AREA_USES).optional(),
  input: text,
  output: text,
  type: z.enum(["bit", "char"]).optional(),
  ccsid: z.int().min(1).max(65_535).optional(),
  sysid: text,
});

export const component = system.extend({ program: text, source: text, system: text, areas: z.array(area).optional() });
