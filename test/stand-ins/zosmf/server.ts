import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { serveFiles } from "./files-api.ts";
import { serveJobs } from "./jobs-api.ts";
import { json, Refusal, unsupported } from "./replies.ts";

const INFO = { api_version: "1", zosmf_version: "29", zos_version: "05.29.00", zosmf_saf_realm: "SAFRealm" };
const NO_CSRF_HEADER = {
  errorID: "IZUG846W",
  errorMsg: "IZUG846W: An HTTP request for a z/OSMF REST service was received from a remote site, and was rejected.",
};

/** The web server in front of z/OSMF answers with a page, not an error report. */
const page = (status, headers) => ({
  status,
  headers: { "content-type": "text/html", ...headers },
  body: Buffer.from(`<html><body><h1>Error ${status}</h1></body></html>`),
});

function route(system, request) {
  const parts = request.rawPath.split("/").filter(Boolean).map(decodeURIComponent);
  const service = parts.slice(0, 3).join("/");
  if (service === "zosmf/restjobs/jobs") return serveJobs(system, request, parts.slice(3));
  if (service === "zosmf/restfiles/ds") return serveFiles(system, request, parts.slice(3));
  if (service === "zosmf/info") return json(INFO);
  if (service === "zosmf/services/authenticate" && request.method === "POST") return json({ returnCode: 0 });
  if (parts[0] !== "zosmf") return page(404);
  throw unsupported(`${request.method} ${request.path}`);
}

async function answer(system, request) {
  if (!("x-csrf-zosmf-header" in request.headers)) return json(NO_CSRF_HEADER, 403);
  const login = system.logins.identify(request.headers);
  if (!login && request.path === "/zosmf/info" && !request.headers.authorization) return json(INFO);
  if (!login) return page(401, { "www-authenticate": 'Basic realm="defaultRealm"' });
  let reply;
  try {
    reply = await route(system, { ...request, user: login.user });
  } catch (error) {
    reply = (error instanceof Refusal ? error : new Refusal(500, [0, 16, 0], `Simulator fault: ${error.stack}`)).reply;
  }
  return { ...reply, headers: { ...reply.headers, ...(login.cookie && { "set-cookie": login.cookie }) } };
}

function takeFault(faults, { method, path }) {
  const fault = faults.find(
    (one) => one.times > 0 && (one.method ?? method) === method && (one.path ?? /./).test(path) && one.after-- <= 0,
  );
  if (fault) fault.times -= 1;
  return fault ?? {};
}

function send(response, { status, headers, body = Buffer.alloc(0) }, request, { cut }) {
  const isZipped = /gzip/.test(request.headers["accept-encoding"]) && /^text\/plain/.test(headers?.["content-type"]);
  const bytes = isZipped ? gzipSync(body) : body;
  response.writeHead(status, { ...headers, ...(isZipped && { "content-encoding": "gzip" }) });
  if (!cut) return response.end(bytes);
  response.flushHeaders();
  response.write(bytes.subarray(0, cut === true ? bytes.length >> 1 : cut), () => response.socket?.end());
}

export const handlerFor = (system) => async (incoming, response) => {
  const body = await buffer(incoming).catch(() => undefined);
  if (!body) return;
  // Not `new URL`, which would take the # of a name for the start of a fragment.
  const [rawPath, search] = incoming.url.split("?");
  const request = {
    method: incoming.method,
    rawPath,
    path: rawPath.replace(/%([0-9a-f]{2})/gi, (_, digits) => String.fromCharCode(Number.parseInt(digits, 16))),
    query: Object.fromEntries(new URLSearchParams(search)),
    headers: incoming.headers,
    body,
    origin: `${incoming.socket.encrypted ? "https" : "http"}://${incoming.headers.host}`,
  };
  system.requests.push(request);
  const fault = takeFault(system.faults, request);
  if (fault.hang) return;
  if (fault.drop) return incoming.socket.destroy();
  let reply = fault.status && !fault.loseReply ? {} : await answer(system, { ...request, pageSize: fault.pageSize });
  if (fault.status) reply = fault.body ? json(fault.body, fault.status) : page(fault.status, fault.headers);
  else if (fault.loseReply) return incoming.socket.destroy();
  if (fault.rewrite) reply = { ...reply, ...json(fault.rewrite(JSON.parse(reply.body)), reply.status) };
  request.status = reply.status;
  send(response, reply, request, fault);
};
