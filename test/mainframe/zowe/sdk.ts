import { execFile } from "node:child_process";
import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { promisify } from "node:util";

const folder = import.meta.dirname;
const lock = path.join(folder, "package-lock.json");
const installedLock = path.join(folder, "node_modules/installed-lock.json");

/** The real SDK, from this folder's own lock file. */
export async function loadZowe() {
  if (!existsSync(installedLock) || !readFileSync(installedLock).equals(readFileSync(lock))) {
    const args = ["ci", "--prefix", folder, "--ignore-scripts", "--no-audit", "--no-fund"];
    await promisify(execFile)("npm", args, { cwd: folder });
    copyFileSync(lock, installedLock);
  }
  const require = createRequire(lock);
  const { Session } = require("@zowe/imperative");
  return { Session, ...require("@zowe/zos-jobs-for-zowe-sdk"), ...require("@zowe/zos-files-for-zowe-sdk") };
}
