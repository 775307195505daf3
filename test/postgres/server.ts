import { execFileSync } from "node:child_process";
import { chownSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import pg from "pg";
import { freePort, PASSWORD } from "../support/databases.ts";

const DEBIAN = "/usr/lib/postgresql";

function program(name) {
  const newest = existsSync(DEBIAN) && Math.max(...readdirSync(DEBIAN).map(Number));
  return newest ? path.join(DEBIAN, String(newest), "bin", name) : name;
}

/** PostgreSQL refuses to run as root. */
function owner() {
  const id = (flag) => Number(execFileSync("id", [flag, "postgres"]));
  return process.getuid() === 0 ? { uid: id("-u"), gid: id("-g") } : undefined;
}

/** A server of its own, with TLS for `localhost`, and defaults that a careless client would trip over. */
export async function startPostgres() {
  const folder = mkdtempSync(path.join(tmpdir(), "assay-postgres-"));
  const user = owner();
  if (user) chownSync(folder, user.uid, user.gid);
  const run = (file, line) => execFileSync(file, line.split(" "), { ...user, cwd: folder, stdio: "pipe" });
  const inFolder = (name) => path.join(folder, name);
  const port = await freePort();

  writeFileSync(inFolder("password"), PASSWORD);
  run(program("initdb"), "-D data -U tester --pwfile password -A scram-sha-256 -E UTF8 --no-locale --no-sync");
  run("openssl", "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout data/server.key -out data/server.crt");
  const settings = {
    port,
    listen_addresses: "127.0.0.1",
    unix_socket_directories: "",
    ssl: "on",
    fsync: "off",
    timezone: "Europe/Paris",
    standard_conforming_strings: "off",
    DateStyle: "SQL, DMY",
    extra_float_digits: -3,
    bytea_output: "escape",
  };
  const lines = Object.entries(settings).map(([name, value]) => `${name} = '${value}'\n`);
  writeFileSync(inFolder("data/postgresql.auto.conf"), lines.join(""));
  run(program("pg_ctl"), "-D data -l log -w start");

  const sql = async (text, database = "gis") => {
    const client = new pg.Client({ host: "127.0.0.1", port, user: "tester", password: PASSWORD, database });
    await client.connect();
    return (await client.query(text).finally(() => client.end())).rows;
  };
  return {
    port,
    folder,
    sql,
    cert: readFileSync(inFolder("data/server.crt"), "utf8"),
    key: readFileSync(inFolder("data/server.key"), "utf8"),
    log: () => readFileSync(inFolder("log"), "utf8"),
    stop() {
      run(program("pg_ctl"), "-D data -m immediate stop");
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
