import { type Finding, ok, problem } from "./finding.ts";

export const INSTALL_NODE = "Install Node 20.19 or later on the system PATH";

export function nodeFinding(version: string = process.versions.node): Finding {
  const isRecent = version.localeCompare("20.19", "en", { numeric: true }) >= 0;
  return isRecent ? ok("Node", version) : problem("Node", `${version} is too old`, `${INSTALL_NODE}.`);
}
