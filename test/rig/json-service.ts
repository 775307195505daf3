import { createServer } from "node:http";
import { text } from "node:stream/consumers";

export const awsError = (type, message = type, status = 400) => Object.assign(new Error(message), { type, status });

export async function listen(server) {
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    endpoint: `http://127.0.0.1:${server.address().port}`,
    close: () => {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}

/** Serves AWS's JSON protocol on loopback. Each action is a method of `service`, by the action's name. */
export function serveJson(service) {
  return listen(
    createServer(async (request, response) => {
      const action = String(request.headers["x-amz-target"]).split(".").at(-1);
      const reply = (status, body) =>
        response.writeHead(status, { "content-type": "application/x-amz-json-1.1" }).end(JSON.stringify(body));
      try {
        if (!service[action]) throw awsError("UnknownOperationException", `The stand-in lacks ${action}`);
        reply(200, (await service[action](JSON.parse(await text(request)))) ?? {});
      } catch (error) {
        reply(error.status ?? 400, { __type: error.type ?? "StandInFault", message: error.message });
      }
    }),
  );
}
