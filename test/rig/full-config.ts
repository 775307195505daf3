import { CONFIG } from "./rig.ts";

const database = { type: "postgres", server: "127.0.0.1", port: 9, database: "gis", user: "tester" };

/** With every optional part. No test may log in: its passwords are never there to be read. */
export const FULL_CONFIG = {
  ...CONFIG,
  retentionDays: 30,
  notify: { emails: ["data@example.org"] },
  vpc: { id: "vpc-0000000a", subnets: ["subnet-0000000a"], securityGroups: ["sg-0000000a"] },
  connections: {
    near: { ...database, password: "ssm:/db/near" },
    far: { ...database, password: "ssm:/db/far", via: "fme" },
    variable: { ...database, password: "env:ASSAY_CANARY" },
  },
};
