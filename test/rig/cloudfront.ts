import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import { CachePolicy, OriginRequestPolicy } from "aws-cdk-lib/aws-cloudfront";
import { onTestFinished } from "vitest";
import { apiGateway } from "./api-gateway.ts";
import { startCognito } from "./cognito.ts";
import { matchesGlob } from "./iam.ts";
import { listen } from "./json-service.ts";
import { REGION } from "./template.ts";

const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".json": "application/json",
  ".svg": "image/svg+xml",
};

/** What BucketDeployment would put in its bucket, by name. */
export function shellOf(template) {
  const { Properties } = Object.values(template.raw.Resources).find(({ Type }) => Type.endsWith("BucketDeployment"));
  const { SourceObjectKeys, SourceMarkers, DestinationBucketName } = template.resolve(Properties);
  const files = SourceObjectKeys.flatMap((key, index) =>
    readdirSync(template.asset(key)).map((name) => {
      const text = readFileSync(path.join(template.asset(key), name), "utf8");
      return [name, text.replace(/<<marker:[^>]+>>/g, (marker) => SourceMarkers[index][marker])];
    }),
  );
  return { bucket: DestinationBucketName, files: new Map(files) };
}

export function headersOf(template, { ResponseHeadersPolicyId }) {
  const policy = template.all("CloudFront::ResponseHeadersPolicy").find(({ name }) => name === ResponseHeadersPolicyId);
  const { SecurityHeadersConfig: security, CustomHeadersConfig: custom } = policy.ResponseHeadersPolicyConfig;
  return {
    "content-security-policy": security.ContentSecurityPolicy.ContentSecurityPolicy,
    "strict-transport-security": `max-age=${security.StrictTransportSecurity.AccessControlMaxAgeSec}`,
    "x-content-type-options": security.ContentTypeOptions && "nosniff",
    "x-frame-options": security.FrameOptions.FrameOption,
    "referrer-policy": security.ReferrerPolicy.ReferrerPolicy,
    ...Object.fromEntries(custom.Items.map(({ Header, Value }) => [Header.toLowerCase(), Value])),
  };
}

/**
 * The template's distribution, API and sign-in, in front of a rig. Each of the template's origins is on a loopback
 * port of its own, and `local` rewrites them wherever they stand.
 */
export async function startCloudFront({ template, bucket, endpoints, lambdas }) {
  const origins = new Map([[`https://${bucket}.s3.${REGION}.amazonaws.com`, endpoints.s3]]);
  const local = (text) => text.replace(/https:\/\/[\w.-]+/g, (origin) => origins.get(origin) ?? origin);
  const cognito = await startCognito(template, local);
  const gateway = apiGateway(template, cognito.publicKey, lambdas.invoke);
  const [{ name, DistributionConfig: config }] = template.all("CloudFront::Distribution");
  const shell = shellOf(template);
  const cache = new Map();

  const servers = {
    [`${shell.bucket}.regionaldomainname`]: ({ pathname }) => {
      const file = pathname.slice(1) || config.DefaultRootObject;
      if (!shell.files.has(file)) return { statusCode: 403, body: "AccessDenied" };
      const headers = { "content-type": TYPES[path.extname(file)] };
      return { statusCode: 200, headers, body: local(shell.files.get(file)) };
    },
    [`${template.all("ApiGatewayV2::Api")[0].name}.execute-api.${REGION}.amazonaws.com`]: gateway,
  };

  async function answer(behaviour, { method, headers }, { pathname, search }) {
    if (!(behaviour.AllowedMethods ?? ["GET", "HEAD"]).includes(method)) return { statusCode: 403 };
    const forwards =
      behaviour.OriginRequestPolicyId === OriginRequestPolicy.ALL_VIEWER_EXCEPT_HOST_HEADER.originRequestPolicyId;
    const { DomainName } = config.Origins.find(({ Id }) => Id === behaviour.TargetOriginId);
    const forwarded = forwards ? { search, headers } : { search: "", headers: {} };
    const reply = cache.get(pathname) ?? (await servers[DomainName]({ method, pathname, ...forwarded }));
    if (behaviour.CachePolicyId !== CachePolicy.CACHING_DISABLED.cachePolicyId) cache.set(pathname, reply);
    return reply;
  }

  const edge = await listen(
    createServer(async (request, response) => {
      const url = new URL(request.url, "http://127.0.0.1");
      const behaviour =
        config.CacheBehaviors.find(({ PathPattern }) => matchesGlob(PathPattern, url.pathname)) ??
        config.DefaultCacheBehavior;
      const { statusCode, headers, body } = await answer(behaviour, request, url);
      const added = Object.entries(headersOf(template, behaviour)).map(([header, value]) => [header, local(value)]);
      response.writeHead(statusCode, { ...headers, ...Object.fromEntries(added) }).end(body);
    }),
  );
  origins.set(`https://${name}.domainname`, edge.endpoint).set(cognito.origin, cognito.endpoint);
  onTestFinished(() => Promise.all([edge.close(), cognito.close()]));
  return { url: local(template.outputs.Viewer), cognito, local };
}
