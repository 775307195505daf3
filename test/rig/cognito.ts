import { createHash, generateKeyPairSync, randomUUID, sign } from "node:crypto";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { listen } from "./json-service.ts";
import { REGION } from "./template.ts";

export const PASSWORD = "correct horse";

const FORM = `<!doctype html><html lang="en"><title>Sign in</title><link rel="icon" href="data:,">
<form method="post"><label>Password <input name="password" type="password"></label><button>Sign in</button></form>`;

/** Cognito's hosted pages and token endpoint, for the template's client. `local` puts a URL's origin on loopback. */
export async function startCognito(template, local) {
  const [client] = template.all("Cognito::UserPoolClient");
  const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const [codes, refreshTokens] = [new Map(), new Map()];
  const grants = [];

  const token = (claims = {}, key = privateKey) => {
    const now = Math.floor(Date.now() / 1000);
    const usual = {
      iss: `https://cognito-idp.${REGION}.amazonaws.com/${client.UserPoolId}`,
      client_id: client.name,
      scope: "openid",
      exp: now + client.AccessTokenValidity * 60,
    };
    const signed = [{ alg: "RS256" }, { ...usual, ...claims }]
      .map((part) => Buffer.from(JSON.stringify(part)).toString("base64url"))
      .join(".");
    return `${signed}.${sign("sha256", Buffer.from(signed), key).toString("base64url")}`;
  };

  const refusal = (error) => [400, { "content-type": "application/json" }, JSON.stringify({ error })];

  function authorize(query, form) {
    if (!client.CallbackURLs.map(local).includes(query.redirect_uri)) return refusal("redirect_mismatch");
    if (!client.AllowedOAuthFlows.includes(query.response_type)) return refusal("unauthorized_client");
    if (!query.scope?.split(" ").every((scope) => client.AllowedOAuthScopes.includes(scope)))
      return refusal("invalid_scope");
    // Cognito would do without these two. The viewer must not.
    if (!query.state || query.code_challenge_method !== "S256") return refusal("invalid_request");
    if (form.password !== PASSWORD) return [200, { "content-type": "text/html" }, FORM];
    const code = randomUUID();
    codes.set(code, query);
    return [302, { location: `${query.redirect_uri}?${new URLSearchParams({ code, state: query.state })}` }];
  }

  function redeem({ code, code_verifier = "", redirect_uri }) {
    const asked = codes.get(code);
    codes.delete(code);
    const challenge = createHash("sha256").update(code_verifier).digest("base64url");
    const isVerified = /^[\w.~-]{43,128}$/.test(code_verifier) && challenge === asked?.code_challenge;
    return isVerified && redirect_uri === asked.redirect_uri ? asked.scope : undefined;
  }

  function grant(form) {
    const isRenewal = form.grant_type === "refresh_token";
    if (!isRenewal && form.grant_type !== "authorization_code") return refusal("unsupported_grant_type");
    const scope = isRenewal ? refreshTokens.get(form.refresh_token) : redeem(form);
    if (!scope) return refusal("invalid_grant");
    grants.push(form.grant_type);
    const refresh_token = isRenewal ? undefined : randomUUID();
    if (refresh_token) refreshTokens.set(refresh_token, scope);
    const tokens = { access_token: token({ scope }), refresh_token, token_type: "Bearer" };
    return [200, { "content-type": "application/json" }, JSON.stringify(tokens)];
  }

  function route(method, pathname, query, form) {
    const isToken = method === "POST" && pathname === "/oauth2/token";
    if ((isToken ? form : query).client_id !== client.name || client.GenerateSecret) return refusal("invalid_client");
    if (isToken) return grant(form);
    if (pathname === "/oauth2/authorize") return authorize(query, form);
    const mayLeave = pathname === "/logout" && client.LogoutURLs.map(local).includes(query.logout_uri);
    return mayLeave ? [302, { location: query.logout_uri }] : refusal("invalid_request");
  }

  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, "http://127.0.0.1");
    const [query, form] = [searchParams, new URLSearchParams(await text(request))].map(Object.fromEntries);
    const [status, headers, body] = route(request.method, pathname, query, form);
    response.writeHead(status, { ...headers, "access-control-allow-origin": "*" }).end(body);
  });
  const origin = `https://${template.all("Cognito::UserPoolDomain")[0].Domain}.auth.${REGION}.amazoncognito.com`;
  return { ...(await listen(server)), origin, publicKey, token, grants };
}
