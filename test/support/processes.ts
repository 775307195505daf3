import { execFileSync } from "node:child_process";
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
    return !execFileSync("ps", ["-o", "stat=", "-p", String(pid)], { encoding: "utf8" })
      .trim()
      .startsWith("Z");
  } catch (error) {
    if (error.status === 1) return false;
    throw error;
  }
}

export const expectAllDead = (pids) => eventually(() => expect(pids.filter(isRunning)).toEqual([]));
