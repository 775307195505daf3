import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, vi } from "vitest";

export const eventually = (look) => vi.waitFor(look, { timeout: 60_000, interval: 50 });

/** Waits for the line of pids that a hanging process leaves in its folder. */
export const pidsIn = (folder) =>
  eventually(() => {
    const line = readFileSync(path.join(folder, "pids"), "utf8");
    expect(line).toMatch(/\d\n$/);
    return line.trim().split(" ").map(Number);
  });

/** A zombie is dead: in a container, nothing may ever reap it. */
export function isRunning(pid) {
  try {
    if (process.platform !== "linux") return process.kill(pid, 0);
    return !readFileSync(`/proc/${pid}/stat`, "utf8").includes(") Z ");
  } catch (error) {
    if (["ENOENT", "ESRCH"].includes(error.code)) return false;
    throw error;
  }
}

export const expectAllDead = (pids) => eventually(() => expect(pids.filter(isRunning)).toEqual([]));
