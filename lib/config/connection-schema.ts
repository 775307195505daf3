import * as z from "zod";
import { cicsSettings } from "./cics-schema.ts";
import { ibmiSettings } from "./ibmi-schema.ts";
import { zosmfSettings } from "./zosmf-schema.ts";

const REFERENCE = /^(env:[A-Za-z_]\w*|ssm:(\/[\w.-]+)+)$/;
const NOT_A_REFERENCE = "must be env:NAME or ssm:/path, and never the secret itself";

const secret = z.string({ error: NOT_A_REFERENCE }).regex(REFERENCE, NOT_A_REFERENCE);

const tls = z
  .union([
    z.boolean(),
    z.strictObject({
      /** PEM text, or the file that holds it. */
      ca: z.string().min(1).optional(),
      verify: z.boolean().default(true),
    }),
  ])
  .transform((given): { ca?: string; verify: boolean } | undefined =>
    given === true ? { verify: true } : given || undefined,
  );

const database = {
  server: z
    .string()
    .regex(/^([\w.-]+|[\da-f]*:[\da-f]*:[\da-f:.]*)$/i, "must be a host name or an address, and no more"),
  database: z.string().min(1),
  user: z.string().min(1),
  password: secret.optional(),
  tls: tls.optional(),
  /** The pool of hosts that reaches it. Absent: the check Lambda does. */
  via: z.string().optional(),
  /** Tests may protect its tables, which Assay then rewrites. */
  writable: z.boolean().optional(),
};

/** A host reaches it: that of `via`, or else the scenario's own. */
const gateway = {
  server: database.server,
  user: z.string().regex(/^[^\s:]+$/, "must be a user's id"),
  password: secret,
  tls: tls.prefault(true),
  via: database.via,
};

const port = (usual: number): z.ZodDefault<z.ZodInt> => z.int().min(1).max(65_535).default(usual);

export const connection = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("postgres"), port: port(5432), ...database }),
  z.strictObject({ type: z.literal("sqlserver"), port: port(1433), ...database }),
  z
    .strictObject({ type: z.literal("oracle"), port: port(1521), ...database })
    .refine(({ tls }) => tls?.verify !== false, {
      path: ["tls", "verify"],
      error: "cannot be false for Oracle. Give the server's certificate as ca",
    }),
  z
    .strictObject({ type: z.literal("zosmf"), port: port(443), ...gateway, ...zosmfSettings })
    .refine(({ db2, jobCard }) => !db2 || jobCard, { path: ["jobCard"], error: "is needed, since a job queries Db2" }),
  z
    .strictObject({ type: z.literal("ibmi"), port: port(8076), ...gateway, ...ibmiSettings })
    .refine(({ tls }) => tls !== undefined, { path: ["tls"], error: "cannot be false, since Mapepire needs TLS" }),
  z.strictObject({ type: z.literal("cics"), port: port(443), ...gateway, ...cicsSettings }),
]);

const id = (kind: string): z.ZodString =>
  z.string().regex(new RegExp(`^${kind}-[0-9a-f]{8,17}$`), `must be an id such as ${kind}-0abc…`);

export const vpc = z.strictObject({
  id: id("vpc"),
  subnets: z.array(id("subnet")).min(1).max(16),
  securityGroups: z.array(id("sg")).min(1).max(5),
});
