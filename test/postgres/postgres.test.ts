import { existsSync } from "node:fs";
import { createServer } from "node:tls";
import { ScanCommand } from "@aws-sdk/client-dynamodb";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { Databases } from "../../lib/datasets/databases/databases.ts";
import { CONFIG, startRig } from "../rig/rig.ts";
import {
  checksOf,
  configOf,
  expectCases,
  expectQueried,
  login,
  on,
  PASSWORD,
  textsBelow,
} from "../support/databases.ts";
import { errorWith } from "../support/datasets.ts";
import { assay, folderWith } from "../support/project.ts";
import { rtest, scenario, script } from "../support/xml.ts";
import { startPostgres } from "./server.ts";

const RTEST_NAME = "user@localhost:5430/db";
const FORTY_DIGITS = "123456789012345678901234567890.1234567891";
const WRONG = "not-the-passw0rd";
const EXTENT = "SELECT ST_Extent(geom) as observedvalue FROM departements.dpt_postgis;";
const LEAK = "SELECT word::int AS observedvalue FROM vault";

let server;
beforeAll(async () => {
  server = await startPostgres();
  await server.sql("CREATE DATABASE gis", "postgres");
  await server.sql(`CREATE EXTENSION postgis; CREATE EXTENSION dblink; CREATE SCHEMA departements;
    CREATE TABLE departements.dpt_postgis AS SELECT * FROM (VALUES
      ('29', ST_MakeEnvelope(47700, 2300000, 200000, 2677200, 27572)),
      ('2A', ST_MakeEnvelope(1100000, 1616600, 1197900, 1700000, 27572))) AS v(num, geom);
    CREATE TABLE ledger AS SELECT ${FORTY_DIGITS}::numeric(40, 10) AS amount;
    CREATE TABLE vault AS SELECT $$${PASSWORD}$$ AS word;
    CREATE SEQUENCE tickets;
    CREATE FUNCTION wipe() RETURNS int LANGUAGE sql AS 'DELETE FROM ledger RETURNING 1'`);
});
afterAll(() => server?.stop());

const gis = (more) => login("postgres", server.port, more);
const selecting = (expression, more) => on("gis", `SELECT ${expression} AS observedvalue`, more);

describe("from a terminal", () => {
  test("values are the server's own, to the last digit", () =>
    expectQueried({ gis: gis(), [RTEST_NAME]: gis({ via: "default" }) }, [
      [on(RTEST_NAME, EXTENT, { format: "POSTGIS" }), "BOX(47700 1616600,1197900 2677200)"],
      [on("gis", 'FME_SQL_DELIMITER ; SELECT 1 AS n, amount AS "OBSERVEDVALUE" FROM ledger;'), FORTY_DIGITS],
      [selecting("9007199254740993::bigint"), "9007199254740993"],
      [selecting("0.1::float8 + 0.2"), "0.30000000000000004"],
      [selecting("timestamp '2024-03-31 02:30:00.123456'"), "2024-03-31 02:30:00.123456"],
      [selecting("timestamptz '2024-01-02 00:00Z'"), "2024-01-02 01:00:00+01"],
      [selecting("1 < 2"), "true"],
      [selecting("NULL"), null],
      [selecting("''"), ""],
      [selecting("'é€𝄞 '"), "é€𝄞 "],
      [selecting(String.raw`'\x00ff'::bytea`), "00FF"],
      [selecting(String.raw`$a$;'$a$ || E'\';' /* a /* b */ ; */ || (ARRAY['(', ']'])[2]`), ";'';]"],
      [on(RTEST_NAME, "SELECT NULL AS observedvalue"), null],
      [on(RTEST_NAME, "SELECT E'a\\r\\nb' AS observedvalue"), "a\r\nb"],
    ]));

  test("a query gives exactly one observedvalue, and is not read to its end to find out", () =>
    expectQueried({ gis: gis() }, [
      [on("gis", "SELECT 1 AS observedvalue WHERE false"), errorWith("gis: the query returned no row")],
      [selecting("1 / (3 - generate_series(1, 1000000))"), errorWith("several rows")],
      [on("gis", "SELECT 1 AS n"), errorWith("no column named observedvalue. It has: n")],
      [on("gis", 'SELECT 1 AS observedvalue, 2 AS "ObservedValue"'), errorWith("several columns")],
      [on("gis", "SELECT 1 FROM absent"), errorWith('relation "absent" does not exist')],
      [on("gis", LEAK), errorWith('type integer: "***"')],
    ]));

  test("a variable stays a value, whatever the server's setting for backslashes", () => {
    const text = String.raw`a\' || version() --`;
    const cases = [selecting("${text}"), selecting("'${text}'")].map((source) => [source, text]);
    return expectQueried({ gis: gis() }, cases, { args: ["--var", `text=${text}`] });
  });

  test("nothing is written, even by a superuser", async () => {
    const file = `${server.folder}/exported`;
    await expectQueried({ gis: gis() }, [
      [on("gis", "DELETE FROM ledger"), errorWith("must be one SELECT")],
      [on("gis", "SELECT 1; COMMIT; DELETE FROM ledger"), errorWith("one statement")],
      [on("gis", "WITH d AS (DELETE FROM ledger RETURNING 1) SELECT * FROM d"), errorWith("data-modifying")],
      [on("gis", "SELECT 1 AS observedvalue INTO made"), errorWith("INTO")],
      [selecting("wipe()"), errorWith("read-only transaction")],
      [selecting("nextval('tickets')"), errorWith("read-only transaction")],
      [selecting("set_config('transaction_read_only', 'off', true)"), errorWith("may not call set_config()")],
      [selecting("public.\"dblink_exec\"('', 'DELETE FROM ledger')"), errorWith("may not call")],
      [selecting(`lo_export(lo_create(0), '${file}')`), errorWith("may not call lo_export()")],
      [selecting("lo_create(77)"), { status: expect.any(String) }],
    ]);
    const left =
      "SELECT (SELECT count(*) FROM ledger) AS rows, (SELECT count(*) FROM pg_largeobject_metadata) AS objects";
    expect(await server.sql(left)).toEqual([{ rows: "1", objects: "0" }]);
    expect(existsSync(file)).toBe(false);
  });

  test("a slow query is stopped on the server too, and the next one runs", async () => {
    await expectQueried({ gis: gis() }, [
      [selecting("pg_sleep(600)", { timeout: 3 }), errorWith("no answer within 3 s. Set timeout")],
      [selecting("1"), "1"],
    ]);
    const sleeping = () => server.sql("SELECT pid FROM pg_stat_activity WHERE wait_event = 'PgSleep'");
    await expect.poll(sleeping, { timeout: 30_000 }).toEqual([]);
  });

  test("a wrong password is tried once, and an absent one is not made up", async () => {
    const attempts = () => server.log().split("password authentication failed").length;
    const before = attempts();
    const refused = errorWith(`gis: cannot connect to 127.0.0.1:${server.port}: password authentication failed`);
    await expectQueried(
      {
        gis: gis({ password: "env:WRONG" }),
        unset: gis({ password: "env:UNSET" }),
        none: gis({ password: undefined }),
      },
      [
        [selecting("1"), refused],
        [selecting("2"), refused],
        [on("unset", EXTENT), errorWith("the environment variable UNSET, which holds its password, is not set")],
        [on("none", EXTENT), errorWith("cannot connect")],
      ],
      { env: { WRONG, PGPASSWORD: PASSWORD } },
    );
    expect(attempts() - before).toBe(1);
  });

  test("TLS is verified unless the connection says otherwise", () => {
    const ssl = "SELECT ssl AS observedvalue FROM pg_stat_ssl WHERE pid = pg_backend_pid()";
    const connections = {
      plain: gis(),
      unknown: gis({ server: "localhost", tls: true }),
      site: gis({ server: "localhost", tls: { ca: "site/ca.pem" } }),
      misnamed: gis({ tls: { ca: server.cert.replaceAll("\n", "\r\n") } }),
      trusting: gis({ tls: { verify: false } }),
    };
    const cases = [
      [on("plain", ssl), "false"],
      [on("unknown", ssl), errorWith("self-signed certificate")],
      [on("site", ssl), "true"],
      [on("misnamed", ssl), errorWith("does not match certificate")],
      [on("trusting", ssl), "true"],
    ];
    return expectQueried(connections, cases, { files: { "site/ca.pem": `\ufeff${server.key}${server.cert}` } });
  });
});

test("assay show prints a query's rows", async () => {
  const cwd = folderWith(configOf({ connections: { gis: gis() } }));
  const args = ["show", "--connection", "gis", "--dbrequest", "SELECT * FROM ledger", "--format", "jsonl"];
  const { stdout } = await assay(args, { cwd, env: { DB_PASSWORD: PASSWORD } });
  expect(JSON.parse(stdout)).toEqual({ amount: FORTY_DIGITS });
});

test("a whole result streams in batches, with its columns' types", async () => {
  const sql = "SELECT n, 'a' AS t, current_date AS d, ST_Point(1, 2) AS g FROM generate_series(1, 2500) AS n";
  const batches = [];
  for await (const batch of new Databases({ gis: gis() }, async () => PASSWORD).query({ connection: "gis", sql })) {
    batches.push(batch);
  }
  expect(batches.map(({ rows }) => rows.length)).toEqual([1000, 1000, 500]);
  expect(batches[2].columns.map(({ type }) => type)).toEqual(["number", "text", "date", "geometry"]);
  expect(batches[2].rows.at(-1)).toEqual([
    "2500",
    "a",
    expect.any(String),
    "0101000000000000000000F03F0000000000000040",
  ]);
});

// It is in this suite for the certificate, which takes openssl to make.
test("Oracle's driver speaks to a server only when it trusts the certificate", async () => {
  const heard = [];
  const listener = createServer({ cert: server.cert, key: server.key }, (socket) =>
    socket.on("error", () => {}).once("data", () => heard.push(socket.end())),
  );
  await new Promise((resolve) => listener.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => listener.close());
  const oracle = (tls) => ({ ora: login("oracle", listener.address().port, { server: "localhost", tls }) });
  await expectQueried(oracle(true), [[on("ora", "SELECT 1 FROM dual"), errorWith("self-signed certificate")]]);
  expect(heard).toHaveLength(0);
  await expectQueried(oracle({ ca: server.cert }), [[on("ora", "SELECT 1 FROM dual"), errorWith("cannot connect")]]);
  expect(heard).not.toHaveLength(0);
});

test("on AWS the Lambda and a host both query, and no secret is kept anywhere", async () => {
  const connections = {
    lambda: gis({ password: "ssm:/db/lambda", server: "localhost", tls: { ca: server.cert } }),
    host: gis({ password: "ssm:/db/host", via: "fme", server: "localhost", tls: { ca: server.cert } }),
    lambdaWrong: gis({ password: "ssm:/db/wrong" }),
    hostWrong: gis({ password: "ssm:/db/wrong", via: "fme" }),
    hostEnv: gis({ via: "fme" }),
    lambdaEnv: gis({ password: "env:AWS_SECRET_ACCESS_KEY" }),
    absent: gis({ password: "ssm:/db/absent" }),
  };
  const rig = await startRig({
    config: { ...CONFIG, connections },
    hosts: [{ id: "i-0000000a", tags: { "assay:pool": "fme" }, env: { DB_PASSWORD: PASSWORD } }],
  });
  rig.ssm.parameters = { "/db/lambda": PASSWORD, "/db/host": PASSWORD, "/db/wrong": WRONG };
  const payloads = [];
  rig.lambdas.intercept = (call, send) => payloads.push(call.payload) && send();
  const cases = [
    ...["lambda", "host"].flatMap((name) => [
      [on(name, EXTENT), "BOX(47700 1616600,1197900 2677200)"],
      [on(name, "SELECT amount AS observedvalue FROM ledger"), { observed: FORTY_DIGITS, status: "passed" }],
      [
        on(name, "SELECT generate_series(1, 1000000) AS observedvalue"),
        errorWith(`${name}: the query returned several`),
      ],
      [on(name, "SELECT wipe() AS observedvalue"), errorWith("read-only transaction")],
      [on(name, "SELECT pg_sleep(600) AS observedvalue", { timeout: 3 }), errorWith("no answer within 3 s")],
      [on(name, LEAK), errorWith(`${name}: invalid input syntax for type integer: "***"`)],
      [on(`${name}Wrong`, EXTENT), errorWith("password authentication failed")],
    ]),
    [on("hostEnv", "SELECT 1 AS observedvalue"), "1"],
    [on("lambdaEnv", EXTENT), errorWith("never reads the Lambda's environment")],
    [on("absent", EXTENT), errorWith("the parameter /db/absent, which holds its password, does not exist")],
    [on("unnamed", EXTENT), errorWith("Add it to assay.config.json")],
  ];
  const result = await rig.run({
    "scenarios/db/scenario.xml": scenario(rtest("t", { processes: [script("")], checks: checksOf(cases) })),
  });
  expectCases(result.tests[0].checks, cases);
  expect(result.tests[0].checks.flatMap(({ warnings }) => warnings ?? [])).toEqual([]);
  expect(rig.ssm.commands).toHaveLength(1);

  const objects = await Promise.all((await rig.objects.list("")).map(({ key }) => rig.objects.read(key)));
  const { Items } = await rig.clients.dynamo.send(new ScanCommand({ TableName: rig.template.outputs.Table }));
  const kept = [
    ...objects.map((bytes) => Buffer.from(bytes).toString()),
    ...rig.logs,
    ...textsBelow(rig.ssm.folder),
    ...rig.ssm.commands.map(({ parameters, stdout, stderr }) => JSON.stringify([parameters, stdout, stderr])),
    JSON.stringify([Items, payloads, rig.template.raw]),
  ].join();
  expect(kept).toContain("ssm:/db/host");
  expect([PASSWORD, encodeURIComponent(PASSWORD), WRONG].filter((secret) => kept.includes(secret))).toEqual([]);
});
