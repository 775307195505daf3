import { verify } from "node:crypto";

const refusal = (statusCode, message) => ({
  statusCode,
  headers: { "content-type": "application/json" },
  body: JSON.stringify({ message }),
});

/** The template's HTTP API: its routes, and only the authorizer and scopes that each one names. */
export function apiGateway(template, publicKey, invoke) {
  const named = (type, name) => template.all(`ApiGatewayV2::${type}`).find((one) => one.name === name);
  return async ({ method, pathname, search, headers }) => {
    const route = template.all("ApiGatewayV2::Route").find(({ RouteKey }) => {
      return new RegExp(`^${RouteKey.replace(/\{\w+\}/g, "[^/]+")}$`).test(`${method} ${pathname}`);
    });
    if (!route) return refusal(404, "Not Found");
    if (route.AuthorizationType === "JWT") {
      const { IdentitySource, JwtConfiguration } = named("Authorizer", route.AuthorizerId);
      const header = IdentitySource[0].replace("$request.header.", "").toLowerCase();
      const claims = verifiedClaims(headers[header], publicKey, JwtConfiguration);
      if (!claims) return refusal(401, "Unauthorized");
      const isInScope = route.AuthorizationScopes?.some((scope) => claims.scope?.split(" ").includes(scope)) ?? true;
      if (!isInScope) return refusal(403, "Forbidden");
    }
    const { IntegrationUri } = named("Integration", route.Target.replace("integrations/", ""));
    const event = { version: "2.0", rawPath: pathname, rawQueryString: search.slice(1), headers };
    return invoke(IntegrationUri, event).catch(() => refusal(500, "Internal Server Error"));
  };
}

function verifiedClaims(header = "", publicKey, { Issuer, Audience }) {
  const [head, body, signature = ""] = header.replace(/^Bearer /, "").split(".");
  if (!verify("sha256", Buffer.from(`${head}.${body}`), publicKey, Buffer.from(signature, "base64url"))) return;
  const claims = JSON.parse(Buffer.from(body, "base64url"));
  const isOurs = claims.iss === Issuer && Audience.includes(claims.aud ?? claims.client_id);
  return isOurs && claims.exp > Date.now() / 1000 ? claims : undefined;
}
