import * as z from "zod";
import { EXCEPTION_PARTS, type MessageException } from "../ibmi/messages.ts";
import { MAX_LIBRARIES, NAME, NAME_HINT, QUALIFIED_NAME, QUALIFIED_NAME_HINT } from "../ibmi/names.ts";
import { isKnownEncoding } from "../text/decode.ts";

const matching = (pattern: RegExp, hint: string): z.ZodString =>
  z.string().regex(pattern, `must be ${hint}`).toUpperCase();

/** What an IBM i connection has beside its server and its login. */
export const ibmiSettings = {
  libraries: z.array(matching(NAME, NAME_HINT)).max(MAX_LIBRARIES).optional(),
  jobDescription: matching(QUALIFIED_NAME, QUALIFIED_NAME_HINT).optional(),
  jobQueue: matching(QUALIFIED_NAME, QUALIFIED_NAME_HINT).optional(),
  iasp: matching(NAME, NAME_HINT).optional(),
  /** The code page of the members that a copybook reads. */
  encoding: z.string().refine(isKnownEncoding, "must be a code page such as IBM037").default("IBM037"),
};

const exceptions: z.ZodType<MessageException[], MessageException[]> = z.array(
  z
    .strictObject({
      id: matching(...EXCEPTION_PARTS.id).optional(),
      type: matching(...EXCEPTION_PARTS.type).optional(),
      program: matching(...EXCEPTION_PARTS.program).optional(),
    })
    .refine(({ id, type, program }) => id ?? type ?? program, "needs an id, a type or a program"),
);

export const messageExceptions = z.strictObject({
  global: exceptions.optional(),
  /** By a scenario's <project>. */
  projects: z.record(z.string(), exceptions).optional(),
});
