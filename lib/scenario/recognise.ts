import { MAX_SCENARIO_BYTES, parseScenario } from "./parse.ts";
import { firstElementName } from "./xml/first-element.ts";

/** "._name.xml" is what macOS leaves beside a file on a foreign disk. */
export function isXmlName(path: string): boolean {
  return /\.xml$/i.test(path) && !/(^|[/\\])\._[^/\\]*$/.test(path);
}

/**
 * Well-formed XML with another root is data. Broken XML counts, since a damaged scenario must not drop out unseen.
 * `bytes` need reach only one past the size limit.
 */
export function mayBeScenario(bytes: Uint8Array): boolean {
  const first = firstElementName(bytes);
  if (first === undefined || first.toLowerCase() === "scenario") return true;
  if (bytes.length > MAX_SCENARIO_BYTES) return false;
  const { root } = parseScenario(bytes, { file: "" });
  return root === undefined || root === "scenario";
}
