// Speaks Mapepire's protocol over wss to the real client, with the real server's habits: numbers are JSON numbers with
// every digit, CHAR loses its trailing blanks, rows come in pages, and a wrong password is heard only at `connect`.
import { createServer } from "node:https";
import { onTestFinished } from "vitest";
import { WebSocketServer } from "ws";
import { SqlFailure, System } from "./mapepire-system.ts";
import { siteCertificates } from "./zosmf/certificates.ts";

const NUMBERS = /^(SMALLINT|INTEGER|BIGINT|DECIMAL|NUMERIC|DECFLOAT|REAL|DOUBLE)$/;

function cellOf(value, type) {
  if (value !== null && NUMBERS.test(type)) return String(value);
  return JSON.stringify(type === "CHAR" && value !== null ? value.trimEnd() : value);
}

function dataOf(columns, rows, terse) {
  const cells = (row) =>
    columns.map(({ name, type }, at) => `${terse ? "" : `${JSON.stringify(name)}:`}${cellOf(row[at], type)}`);
  return `[${rows.map((row) => (terse ? `[${cells(row)}]` : `{${cells(row)}}`))}]`;
}

const columnsOf = (types) => Object.entries(types).map(([name, type]) => ({ name, type, label: name }));

/**
 * `script` is described in mapepire-system.ts. Its `fault(request)` may give "cut" (the socket closes half-way through
 * the reply), "garble" (half the reply, as a whole message), or "close" (just after the reply).
 */
export async function startMapepire(script) {
  const { ca, key, cert } = siteCertificates(script.names);
  const system = new System(script);
  const seen = { logins: [], requests: [] };
  const server = createServer({ key, cert });
  const sockets = new WebSocketServer({ noServer: true });
  server.on("upgrade", (request, socket, head) => {
    const parts = Buffer.from(request.headers.authorization?.replace(/^Basic /, "") ?? "", "base64")
      .toString()
      .split(":");
    seen.logins.push(parts[0]);
    if (request.url !== "/db/" || parts.length !== 2) return socket.end("HTTP/1.1 403 Forbidden\r\n\r\n");
    sockets.handleUpgrade(request, socket, head, (client) => serve(client, socket, parts));
  });

  function serve(client, socket, [user, password]) {
    const cursors = new Map();
    let job;

    const pageOf = (cursor, size) => {
      const rows = cursor.rows.splice(0, size);
      // The server learns that it is done only by reading past the last row.
      return { data: dataOf(cursor.columns, rows, cursor.terse), is_done: rows.length < size };
    };
    const query = async ({ id, sql, parameters = [], rows: size, terse }) => {
      const result = await system.sql(job, sql.replace(/\s+/g, " "), parameters);
      if (!result) return { has_results: false, update_count: 0 };
      const columns = columnsOf(result.columns);
      cursors.set(id, { columns, rows: [...result.rows], terse });
      return {
        has_results: true,
        metadata: { column_count: columns.length, columns },
        ...pageOf(cursors.get(id), size),
      };
    };
    const handlers = {
      connect({ props = "" }) {
        if (password !== script.password) {
          throw new SqlFailure(`The application server rejected the connection. (Password ${password} is incorrect.)`);
        }
        if (/database name=(?!IASP1)/.test(props))
          throw new SqlFailure("[SQL0950] Relational database not in directory.");
        job = system.serverJob(user, Object.fromEntries(props.split(";").map((each) => each.split("="))));
        job.onEnd = () => client.terminate();
        return { job: job.name };
      },
      sql: query,
      prepare_sql_execute: query,
      sqlmore: ({ cont_id, rows }) => pageOf(cursors.get(cont_id), rows),
      async cl({ cmd, terse }) {
        const { failed, log } = await system.command(job, cmd);
        const failure = { success: false, error: "[SQL0443] Trigger program or external routine detected an error." };
        return {
          ...(log && { data: dataOf(columnsOf(log.columns), log.rows, terse) }),
          is_done: true,
          ...(failed && failure),
        };
      },
    };

    client.on("error", () => {});
    client.on("message", async (text) => {
      const request = JSON.parse(text);
      seen.requests.push(request);
      const { data, ...reply } = await (async () => handlers[request.type](request))().catch((error) => {
        if (!(error instanceof SqlFailure)) throw error;
        return { success: false, error: error.message, sql_state: "42000", sql_rc: -99999 };
      });
      const head = JSON.stringify({ id: request.id, success: true, execution_time: 1, ...reply });
      const json = `${data ? `${head.slice(0, -1)},"data":${data}}` : head}\n`;
      const fault = script.fault?.(request);
      const half = json.slice(0, json.length / 2);
      if (fault === "cut") return client.send(half, { fin: false }, () => socket.destroy());
      client.send(fault === "garble" ? half : json);
      if (fault === "close") client.close();
    });
  }

  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    for (const client of sockets.clients) client.terminate();
    server.close();
  });
  const commands = () => seen.requests.filter(({ type }) => type === "cl").map(({ cmd }) => cmd);
  return { port: server.address().port, ca, ...seen, commands, system };
}
