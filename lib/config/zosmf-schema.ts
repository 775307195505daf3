import * as z from "zod";
import { ebcdicCharacters } from "../text/ebcdic.ts";
import { CARD_COLUMNS, isDataSetName, isJclName } from "../zos/names.ts";

const dataSet = z.string().refine(isDataSetName, "must be a data set's name, in upper case");
const name = z.string().refine(isJclName, "must be 1 to 8 capitals, digits, @, # or $");
const card = z
  .string()
  .regex(/^(\/\/|\/\*)[ -~]*$/, "must be one line of JCL")
  .max(CARD_COLUMNS - 9, `must end by column ${CARD_COLUMNS - 9}. Give a list of lines`);

const db2 = z.strictObject({
  subsystem: z.string().regex(/^[A-Z@#$][A-Z0-9@#$]{0,3}$/, "must be 1 to 4 capitals or digits"),
  /** For STEPLIB, such as SDSNLOAD. */
  libraries: z.array(dataSet).max(16).default([]),
  /** Where DSNTIAUL is, if not among them. */
  runlib: dataSet.optional(),
  plan: name.default("DSNTIAUL"),
  /** Of the data sets that hold a result until it is fetched. Absent: the user's id. */
  prefix: dataSet.refine((text) => text.length <= 26, "must be at most 26 characters").optional(),
});

/** What a z/OSMF connection has beside its server and its login. */
export const zosmfSettings = {
  basePath: z
    .string()
    .regex(/^(\/[\w~-][\w.~-]*)+\/?$/, "must be a path such as /zosmf")
    .default("/zosmf"),
  /** The code page of its data sets and its spool. */
  encoding: z
    .string()
    .refine((text) => /\d/.test(text) && ebcdicCharacters(text), "must be an EBCDIC code page such as IBM037")
    .default("IBM1047"),
  /** For the jobs that Assay writes itself. */
  jobCard: z
    .preprocess((given) => (typeof given === "string" ? [given] : given), z.array(card).min(1).max(20))
    .refine(([first = ""]) => /^\/\/[A-Z@#$][A-Z0-9@#$]{0,7} +JOB\b/.test(first), "must start with //NAME JOB")
    .optional(),
  db2: db2.optional(),
};
