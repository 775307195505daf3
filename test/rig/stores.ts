import { CreateTableCommand, DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { CreateBucketCommand, S3Client } from "@aws-sdk/client-s3";
import dynalite from "dynalite";
import { buildApp } from "fauxqs";
import { listen } from "./json-service.ts";
import { REGION } from "./template.ts";

const MAX_ITEM_BYTES = 400 * 1024;

export const clientOptions = (endpoint) => ({
  endpoint,
  region: REGION,
  credentials: { accessKeyId: "test", secretAccessKey: "test" },
});

/** fauxqs, which raises no events: `onRequest` is told of each request that it has answered. */
export async function startS3(buckets, onRequest = () => {}, corsRules = []) {
  const app = buildApp({ logger: false });
  // What S3 does for a browser that follows a link.
  app.addHook("onSend", async ({ method, headers, query }, reply) => {
    const allowed = corsRules.flatMap((rule) => (rule.AllowedMethods.includes(method) ? rule.AllowedOrigins : []));
    const origin = allowed.find((each) => each === "*" || each === headers.origin);
    if (origin) reply.header("access-control-allow-origin", origin);
    for (const [name, value] of Object.entries(query)) {
      if (name.startsWith("response-")) reply.header(name.replace("response-", ""), value);
    }
  });
  app.addHook("onResponse", async (request, reply) => {
    const url = new URL(request.url, "http://127.0.0.1");
    const [, bucket, ...key] = request.url.split("?")[0].split("/");
    onRequest({
      method: request.method,
      bucket,
      key: decodeURIComponent(key.join("/")),
      query: url.searchParams,
      accessKey: /Credential=([^/]+)/.exec(request.headers.authorization ?? "")?.[1],
      status: reply.statusCode,
      etag: reply.getHeader("etag"),
    });
  });
  const endpoint = await app.listen({ host: "127.0.0.1", port: 0 });
  const client = new S3Client(clientOptions(endpoint));
  for (const Bucket of buckets) await client.send(new CreateBucketCommand({ Bucket }));
  return { endpoint, client, close: () => app.close() };
}

export async function startDynamo({ name, KeySchema, AttributeDefinitions }) {
  const server = await listen(dynalite({ createTableMs: 0 }));
  const client = new DynamoDBClient(clientOptions(server.endpoint));
  await client.send(
    new CreateTableCommand({ TableName: name, KeySchema, AttributeDefinitions, BillingMode: "PAY_PER_REQUEST" }),
  );
  return { ...server, client };
}

/** dynalite counts characters, and DynamoDB bytes. */
export function requireItemsFit({ Item, RequestItems = {} }) {
  const items = [
    Item,
    ...Object.values(RequestItems).flatMap((requests) => requests.map(({ PutRequest }) => PutRequest?.Item)),
  ];
  for (const item of items.filter(Boolean)) {
    const bytes = Object.entries(item).reduce(
      (sum, [name, value]) => sum + Buffer.byteLength(name + Object.values(value)[0]),
      0,
    );
    if (bytes > MAX_ITEM_BYTES)
      throw Object.assign(new Error("Item size has exceeded the maximum allowed size"), {
        name: "ValidationException",
      });
  }
}
