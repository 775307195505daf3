import { spawn } from "node:child_process";

// The second read fails when the pipe closes without a line, which is when the agent has died.
const SCRIPT = `
read -r group || exit
read -r released && exit
kill -s KILL -- "-$group"
for file in $(grep -ls "$1" /proc/[0-9]*/environ); do
  file=\${file#/proc/}
  kill -s KILL "\${file%/*}"
done`;

export interface Guard {
  watch(group: number): void;
  release(): void;
}

/** Kills a process's tree if the agent is killed outright. POSIX only; it sees none of the user's text. */
export function startGuard(marker: string): Guard {
  const guard = spawn("/bin/sh", ["-c", SCRIPT, "assay-guard", marker], {
    stdio: ["pipe", "ignore", "ignore"],
    // In a group of its own, since SSM kills the agent's.
    detached: true,
  });
  // A host with no shell goes without.
  guard.on("error", () => {});
  guard.stdin.on("error", () => {});
  guard.unref();
  let watching = false;
  return {
    watch(group: number): void {
      watching = true;
      guard.stdin.write(`${group}\n`);
    },
    release: () => void guard.stdin.end(watching ? "\n" : ""),
  };
}
