import type { APIGatewayProxyEventV2, APIGatewayProxyStructuredResultV2 } from "aws-lambda";
import { type Api, answer } from "../lib/api/routes.ts";
import type { Cloud } from "../lib/aws/cloud.ts";
import { linkTo } from "../lib/aws/links.ts";
import { deployed, type Handler, lambda } from "./lambda.ts";

const HEADERS = { "content-type": "application/json", "cache-control": "no-store" };

/** API Gateway has checked the token. A failing store throws, which it answers with 500, and the alarm counts. */
export function createApiHandler({ objects, records, clients, deployment }: Cloud): Handler<APIGatewayProxyEventV2> {
  const api: Api = { objects, records, linkTo: (key) => linkTo(clients.s3, deployment.bucket, key) };
  return lambda(async (event: APIGatewayProxyEventV2): Promise<APIGatewayProxyStructuredResultV2> => {
    const { status, body } = await answer(api, event.rawPath, new URLSearchParams(event.rawQueryString));
    return { statusCode: status, headers: HEADERS, body: JSON.stringify(body) };
  });
}

export const handler = deployed(createApiHandler);
