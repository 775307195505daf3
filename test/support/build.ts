import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import path from "node:path";

/** Builds into a folder of its own, so that test runs do not disturb each other or dist/. */
export default function setup() {
  const dist = path.resolve(".cache", `dist-${process.pid}`);
  process.env.ASSAY_DIST = dist;
  execFileSync(process.execPath, ["--import", "tsx", "scripts/build.ts"], { stdio: "inherit" });
  return () => rmSync(dist, { recursive: true, force: true });
}
