import { execSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, renameSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { InputError, messageOf } from "../lib/errors.ts";

const API = "@duckdb/node-api";
const LOADER = "@duckdb/node-bindings";
const LINUX_BINDING = "@duckdb/node-bindings-linux-x64";
const FETCH_SECONDS = 600;

/** Puts DuckDB in a Lambda's folder, with the binding for Lambda's platform whatever this machine's is. */
export function addDuckDb(folder: string, dist: string): void {
  const api = packageFolder(API, dist);
  const loader = api && packageFolder(LOADER, api);
  if (!api || !loader) throw new InputError(`${API} is not installed. Run npm ci`);
  const { version } = JSON.parse(readFileSync(path.join(loader, "package.json"), "utf8"));
  const binding = packageFolder(LINUX_BINDING, loader) ?? fetchBinding(version, path.join(dist, "..", ".cache"));
  for (const [name, source] of Object.entries({ [API]: api, [LOADER]: loader, [LINUX_BINDING]: binding })) {
    cpSync(source, path.join(folder, "node_modules", name), {
      recursive: true,
      dereference: true,
      filter: (file) => !/(\.d\.ts|node_modules)$/.test(file),
    });
  }
}

function packageFolder(name: string, from: string): string | undefined {
  const roots = createRequire(path.join(from, "index.js")).resolve.paths(name) ?? [];
  const found = roots.map((root) => path.join(root, name)).find((one) => existsSync(path.join(one, "package.json")));
  // A package that is installed as a link has its own dependencies beside its real folder.
  return found && realpathSync(found);
}

function fetchBinding(version: string, cache: string): string {
  const cached = path.join(cache, `duckdb-linux-x64-${version}`);
  if (existsSync(cached)) return cached;
  mkdirSync(cache, { recursive: true });
  const cwd = mkdtempSync(path.join(cache, "fetching-"));
  // Through a shell, since npm is a batch file on Windows. Windows has had tar since 2018.
  const run = (command: string): string =>
    execSync(command, { cwd, encoding: "utf8", stdio: "pipe", timeout: FETCH_SECONDS * 1000 });
  try {
    const archive = run(`npm pack ${LINUX_BINDING}@${version}`).trim().split(/\s+/).at(-1);
    run(`tar -xzf ${archive}`);
    if (!existsSync(cached)) renameSync(path.join(cwd, "package"), cached);
    return cached;
  } catch (error) {
    throw new InputError(
      `The check Lambda needs ${LINUX_BINDING}@${version}, which npm could not fetch: ${messageOf(error)}`,
    );
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
