import { writeFileSync } from "node:fs";
import { schemaFiles } from "../lib/scenario/xsd/schema.ts";

for (const [name, text] of Object.entries(schemaFiles())) {
  writeFileSync(new URL(`../schema/${name}`, import.meta.url), text);
}
