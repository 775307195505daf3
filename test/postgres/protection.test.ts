import { existsSync } from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { changeCount, changeValue, protecting } from "../protection/support.ts";
import { configOf, login, on, PASSWORD } from "../support/databases.ts";
import { folderWith, runIn, startAssay } from "../support/project.ts";
import { check, command, rtest, scenario, script } from "../support/xml.ts";
import { startPostgres } from "./server.ts";

const env = { DB_PASSWORD: PASSWORD, PGPASSWORD: PASSWORD };
const TABLES = ["line", '"Odd ""name"""', "account", "journal"];
const protections = TABLES.map((table, index) => ({ id: `t${index}`, connection: "gis", table }));
let server;

beforeAll(async () => {
  server = await startPostgres();
  await server.sql("CREATE DATABASE gis", "postgres");
  await server.sql(String.raw`CREATE TYPE mood AS ENUM ('ok'); CREATE TYPE pair AS (a int, b text);
    CREATE TABLE account (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, balance numeric,
      twice numeric GENERATED ALWAYS AS (balance * 2) STORED, last_line int);
    CREATE TABLE line (id serial PRIMARY KEY, account int REFERENCES account ON DELETE CASCADE);
    CREATE TABLE "Odd ""name""" (f float8, r real, b bytea, j json, jb jsonb, t text, c char(3), at timestamptz,
      i interval, a int[], m mood, p pair, x xml, bits bit(3), ok bool, span daterange, cash money);
    CREATE TABLE journal (n int) PARTITION BY RANGE (n); CREATE TABLE low PARTITION OF journal DEFAULT;
    CREATE TABLE audit (n int);
    INSERT INTO account (balance, last_line) VALUES (123456789012345678901234567890.10, 1), (5, NULL);
    INSERT INTO line (account) VALUES (1), (2); INSERT INTO journal VALUES (1), (1);
    ALTER TABLE account ADD FOREIGN KEY (last_line) REFERENCES line DEFERRABLE INITIALLY DEFERRED;
    INSERT INTO "Odd ""name""" VALUES (0.1::float8 + 0.2, '-0', decode('00ff5c', 'hex'), '{"a": 1,  "a": 2}', 'null',
      E'é\\ \r\n"', 'a', '2024-03-01 01:02:03.456789+05', '-1 mon 2 days', '[0:1]={1,NULL}', 'ok', '(1,)', 'a<b/>',
      '101', true, '[2024-01-02,)', 1.5);
    INSERT INTO "Odd ""name""" (f, t) VALUES ('NaN', '');
    CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN INSERT INTO audit VALUES (1); RETURN NEW; END';
    CREATE TRIGGER noted AFTER INSERT ON journal FOR EACH ROW EXECUTE FUNCTION note()`);
});
afterAll(() => server?.stop());

/** In the binary form, which hides no digit. */
const state = () =>
  Promise.all([
    ...TABLES.map((table) => server.sql(`SELECT encode(record_send(whole), 'hex') FROM ${table} whole ORDER BY 1`)),
    server.sql("SELECT sequencename, last_value FROM pg_sequences ORDER BY 1"),
    server.sql("SELECT tgrelid, tgname, tgenabled FROM pg_trigger ORDER BY 1, 2"),
  ]);

const psql = (sql) => command("psql", ["-h", "127.0.0.1", "-p", server.port, "-U", "tester", "-Xc", sql, "gis"]);
const project = (files) =>
  folderWith({
    ...configOf({ connections: { gis: { ...login("postgres", server.port), writable: true } } }),
    ...files,
  });

test("tables come back exactly, with their keys and sequences, and without firing triggers", async () => {
  const before = await state();
  const havoc = `DELETE FROM account WHERE id = 2; UPDATE account SET balance = 1; INSERT INTO account (balance) VALUES (9);
    INSERT INTO line (account) VALUES (3); DELETE FROM "Odd ""name"""; INSERT INTO journal VALUES (1)`;
  const checks = [
    changeCount("t2", 3),
    changeValue("t2", "before_balance 1", "123456789012345678901234567890.10"),
    changeValue("t2", "after_twice 1", 2),
    changeCount("t3", 1),
  ];
  const folder = project({
    "scenario.xml": scenario(protecting("t", protections, { processes: [psql(havoc)], checks })),
  });
  const { result } = await runIn(folder, [], env);
  expect(result.message).toBeUndefined();
  expect(result.status).toBe("passed");
  expect(result.tests[0].changes.map(({ counts }) => Object.values(counts).join())).toEqual([
    "1,0,1",
    "0,0,2",
    "1,1,1",
    "1,0,0",
  ]);
  expect(await state()).toEqual(before);
  expect(await server.sql("SELECT * FROM audit")).toHaveLength(1);
});

test("after kill -9, a run that only queries the connection restores first", async () => {
  const before = await state();
  const processes = [
    psql("TRUNCATE account, line"),
    script('fs.writeFileSync("dirty", ""); setTimeout(() => {}, 30000)'),
  ];
  const folder = project({
    "slow.xml": scenario(protecting("t", protections, { processes })),
    "scenario.xml": scenario(
      rtest("t", { checks: [check(on("gis", "SELECT count(*) AS observedvalue FROM account"), "eq", 2)] }),
    ),
  });
  const { child, done } = startAssay(["run", "slow.xml"], { cwd: folder, env });
  await vi.waitFor(() => expect(existsSync(path.join(folder, "dirty"))).toBe(true), { timeout: 60_000 });
  child.kill("SIGKILL");
  await done;
  expect(await state()).not.toEqual(before);
  expect((await runIn(folder, [], env)).result.status).toBe("passed");
  expect(await state()).toEqual(before);
});

test("a table that an unprotected one refers to is refused before the test", async () => {
  const only = protecting("t", [protections[2]], { processes: [script("")] });
  const { result, processes } = await runIn(project({ "scenario.xml": scenario(only) }), [], env);
  expect(result.message).toContain("foreign keys lead to it from line, which must be protected too");
  expect(processes[0].status).toBe("skipped");
});
