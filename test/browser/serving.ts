import { onTestFinished } from "vitest";
import { fmeStandIn } from "../support/fme.ts";
import { eventually } from "../support/processes.ts";
import { folderWith, runIn, startAssay, writeFiles } from "../support/project.ts";
import { BROKEN, ROADS } from "./roads.ts";

/** A folder where ROADS has passed and then failed, and the second result. */
export async function brokenRoads() {
  const folder = folderWith(ROADS);
  await runIn(folder, ["--fme", fmeStandIn]);
  writeFiles(folder, BROKEN);
  return { folder, ...(await runIn(folder, ["--fme", fmeStandIn])) };
}

export function serve(folder) {
  const server = startAssay(["serve", folder, "--port", "0"]);
  onTestFinished(() => server.child.kill("SIGINT") && server.done);
  return eventually(() => /^http:\S+(?=\n)/.exec(server.output.stdout)[0]);
}
