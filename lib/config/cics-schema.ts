import * as z from "zod";
import { zosmfSettings } from "./zosmf-schema.ts";

/** What a connection to a CICS bridge has beside its server and its login. */
export const cicsSettings = {
  basePath: z
    .string()
    .regex(/^(\/[\w~-][\w.~-]*)+\/?$/, "must be a path such as /assay")
    .default("/assay"),
  /** Its APPLID. The bridge refuses a call that is meant for another. */
  region: z.string().regex(/^[A-Z@#$][A-Z0-9@#$]{0,7}$/, "must be an APPLID: 1 to 8 capitals, digits, @, # or $"),
  /** The code page of its programs' data. */
  encoding: zosmfSettings.encoding,
};
