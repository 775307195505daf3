import { type ChildProcess, execFile } from "node:child_process";
import { once } from "node:events";
import { readdir, readFile } from "node:fs/promises";
import { promisify } from "node:util";
import { concurrently } from "../../lib/concurrently.ts";
import { systemProgram } from "./find-program.ts";

const GRACE_MS = 2000;
const GIVE_UP_MS = 10_000;
const MAX_SWEEPS = 20;

interface Running {
  pid: number;
  parent: number;
  group: number;
  marked: boolean;
}

const run = promisify(execFile);

/** Kills the child and all that it started. `marker` is a variable that only they have in their environment. */
export async function killTree(child: ChildProcess, marker: string): Promise<void> {
  const pid = child.pid as number;
  if (process.platform === "win32") {
    await run(systemProgram("taskkill.exe"), ["/T", "/F", "/PID", String(pid)], { windowsHide: true }).catch(() =>
      child.kill(),
    );
  } else {
    const members = new Set([pid]);
    await addMembers(members, pid, marker);
    send(members, "SIGTERM");
    await exitWithin(child, GRACE_MS);
    // Frozen first, so that none starts another between the last look and the kill.
    for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
      send(members, "SIGSTOP");
      if (!(await addMembers(members, pid, marker))) break;
    }
    send([-pid, ...members], "SIGKILL");
  }
  await exitWithin(child, GIVE_UP_MS);
  child.unref();
}

function send(pids: Iterable<number>, signal: NodeJS.Signals): void {
  for (const pid of pids) {
    try {
      process.kill(pid, signal);
    } catch {
      // It has ended already, or belongs to another user.
    }
  }
}

async function exitWithin(child: ChildProcess, limitMs: number): Promise<void> {
  if (child.exitCode !== null || child.signalCode !== null) return;
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(), limitMs);
  await once(child, "exit", { signal: limit.signal }).catch(() => {});
  clearTimeout(timer);
}

/** True where it found any that were not known. */
async function addMembers(members: Set<number>, group: number, marker: string): Promise<boolean> {
  const known = members.size;
  const running = await (process.platform === "linux" ? listFromProc(marker) : listFromPs()).catch(() => []);
  for (const each of running) if (each.marked || each.group === group) members.add(each.pid);
  // A set's iterator also visits what is added on the way.
  for (const member of members) {
    for (const each of running) if (each.parent === member) members.add(each.pid);
  }
  return members.size > known;
}

async function listFromProc(marker: string): Promise<Running[]> {
  const pids = (await readdir("/proc")).filter((name) => /^\d+$/.test(name));
  return concurrently(pids, 16, async (pid) => {
    const read = (name: string): Promise<string> => readFile(`/proc/${pid}/${name}`, "latin1").catch(() => "");
    const stat = await read("stat");
    const [, parent, group] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    const marked = (await read("environ")).includes(`${marker}=`);
    return { pid: Number(pid), parent: Number(parent), group: Number(group), marked };
  });
}

async function listFromPs(): Promise<Running[]> {
  const { stdout } = await run("ps", ["-A", "-o", "pid=", "-o", "ppid=", "-o", "pgid="]);
  return [...stdout.matchAll(/(\d+) +(\d+) +(\d+)/g)].map(([, pid, parent, group]) => ({
    pid: Number(pid),
    parent: Number(parent),
    group: Number(group),
    marked: false,
  }));
}
