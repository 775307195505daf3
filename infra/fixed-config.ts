import { Token } from "aws-cdk-lib";
import { type Config, parseConfig } from "../lib/config/schema.ts";
import { InputError } from "../lib/errors.ts";

/** The configuration goes into the functions' assets as a file, where nothing would resolve a token. */
export function fixedConfig(given: unknown): Config {
  const places = tokensIn(given, "config");
  if (places.length === 0) return parseConfig(given, "config");
  throw new InputError(
    `${places.join(", ")}: a CDK token, whose value is known only at deployment. Assay's configuration is written into its functions' code at synthesis, so give a plain value: a bucket's own name, say, or hosts by tag. The props vpc and notify take constructs.`,
  );
}

function tokensIn(value: unknown, place: string): string[] {
  if (Token.isUnresolved(value)) return [place];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, item]) =>
    Token.isUnresolved(key) ? [`a key of ${place}`] : tokensIn(item, `${place}.${key}`),
  );
}
