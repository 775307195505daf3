import { createServer, request as forward } from "node:http";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { needsOf, needsOfS3Request } from "./iam.ts";
import { listen } from "./json-service.ts";

/** Stands between a command line and the rig. `needs` fills with the permissions that its calls take. */
export async function watchCaller(rig) {
  const needs = [];
  const env = {};
  for (const [variable, endpoint] of Object.entries(rig.env)) {
    const proxy = await listen(
      createServer(async (request, response) => {
        const { method, headers, url } = request;
        const body = await buffer(request);
        needs.push(...needsOfRequest(variable, request, body, rig.hosts));
        forward(endpoint + url, { method, headers }, (reply) =>
          reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
        )
          .on("error", () => response.destroy())
          .end(body);
      }),
    );
    onTestFinished(proxy.close);
    env[variable] = proxy.endpoint;
  }
  return { needs, env };
}

function needsOfRequest(variable, { method, headers, url }, body, hosts) {
  const target = headers["x-amz-target"];
  if (target) return needsOf(target.split(".").at(-1), JSON.parse(body), hosts);
  if (!variable.endsWith("_S3")) {
    const form = Object.fromEntries(new URLSearchParams(String(body)));
    return needsOf(form.Action, form);
  }
  const [address, query] = url.split("?");
  const [, bucket, ...key] = address.split("/");
  return needsOfS3Request({
    method,
    bucket,
    key: decodeURIComponent(key.join("/")),
    query: new URLSearchParams(query),
  });
}
