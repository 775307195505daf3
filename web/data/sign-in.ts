import type { ViewerConfig } from "../../lib/api/types.ts";
import { words } from "../language/words.ts";
import { withQuery } from "../route.ts";

type Provider = NonNullable<ViewerConfig["signIn"]>;

/** What the tab remembers. */
interface Kept {
  tokens: { access: string; refresh?: string };
  attempt: { state: string; verifier: string; fragment: string };
  /** When a refusal last sent the user to sign in. */
  sentBackMs: number;
}

/** A second refusal within this time would be a loop, so it waits for the user. */
const LOOP_MS = 60_000;
const HOME = `${location.origin}/`;
/** The page is on its way out, so its callers have nothing more to do. */
const NEVER = new Promise<never>(() => {});

/** OAuth's code flow with PKCE, as Cognito serves it. */
export class SignIn {
  readonly #provider: Provider;
  readonly #onRefused: (reason: string) => void;
  #renewal?: Promise<boolean>;
  #isLeaving = false;

  constructor(provider: Provider, onRefused: (reason: string) => void) {
    this.#provider = provider;
    this.#onRefused = onRefused;
  }

  /** Settles only once there is a token. */
  async establish(): Promise<void> {
    const answer = new URLSearchParams(location.search);
    if (!answer.has("code") && !answer.has("error")) return recall("tokens") ? undefined : this.begin();
    const attempt = recall("attempt");
    keep("attempt", undefined);
    history.replaceState(null, "", HOME + (attempt?.fragment ?? ""));
    if (!attempt || attempt.state !== answer.get("state")) {
      return recall("tokens") ? undefined : this.#refuse(words.signInMismatch);
    }
    const code = answer.get("code");
    if (!code) return this.#refuse(answer.get("error_description") ?? answer.get("error") ?? "");
    const grant = { grant_type: "authorization_code", code, redirect_uri: HOME, code_verifier: attempt.verifier };
    if (!(await this.#obtain(grant))) return this.#refuse(words.signInRefused);
  }

  async begin(): Promise<never> {
    this.#isLeaving = true;
    const attempt = { state: randomText(), verifier: randomText(), fragment: location.hash };
    keep("tokens", undefined);
    keep("attempt", attempt);
    const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(attempt.verifier));
    location.replace(
      withQuery(this.#provider.authorizeUrl, {
        response_type: "code",
        client_id: this.#provider.clientId,
        redirect_uri: HOME,
        scope: "openid",
        state: attempt.state,
        code_challenge: base64Url(new Uint8Array(digest)),
        code_challenge_method: "S256",
      }),
    );
    return NEVER;
  }

  signOut(): void {
    this.#isLeaving = true;
    keep("tokens", undefined);
    location.replace(withQuery(this.#provider.logoutUrl, { client_id: this.#provider.clientId, logout_uri: HOME }));
  }

  async fetch(path: string): Promise<Response> {
    const send = (): Promise<Response> =>
      this.#isLeaving ? NEVER : fetch(path, { headers: { authorization: `Bearer ${recall("tokens")?.access}` } });
    let response = await send();
    if (response.status === 401 && (await this.#renew())) response = await send();
    if (response.status !== 401) return response;
    if (this.#isLeaving) return NEVER;
    if (Date.now() - (recall("sentBackMs") ?? 0) < LOOP_MS) return this.#refuse(words.signInRefused);
    keep("sentBackMs", Date.now());
    return this.begin();
  }

  /** Calls that are refused together share one renewal. */
  async #renew(): Promise<boolean> {
    const refresh = recall("tokens")?.refresh;
    if (!refresh) return false;
    this.#renewal ??= this.#obtain({ grant_type: "refresh_token", refresh_token: refresh }).finally(() => {
      this.#renewal = undefined;
    });
    return this.#renewal;
  }

  async #obtain(grant: Record<string, string>): Promise<boolean> {
    const body = new URLSearchParams({ ...grant, client_id: this.#provider.clientId });
    const response = await fetch(this.#provider.tokenUrl, { method: "POST", body });
    if (!response.ok) return false;
    const tokens: { access_token: string; refresh_token?: string } = await response.json();
    if (this.#isLeaving) return NEVER;
    keep("tokens", { access: tokens.access_token, refresh: tokens.refresh_token ?? grant.refresh_token });
    return true;
  }

  #refuse(reason: string): Promise<never> {
    this.#onRefused(reason);
    return NEVER;
  }
}

function recall<K extends keyof Kept>(name: K): Kept[K] | undefined {
  return JSON.parse(sessionStorage.getItem(`assay.${name}`) ?? "null") ?? undefined;
}

function keep<K extends keyof Kept>(name: K, value: Kept[K] | undefined): void {
  if (value === undefined) sessionStorage.removeItem(`assay.${name}`);
  else sessionStorage.setItem(`assay.${name}`, JSON.stringify(value));
}

function randomText(): string {
  return base64Url(crypto.getRandomValues(new Uint8Array(32)));
}

function base64Url(bytes: Uint8Array): string {
  return btoa(String.fromCharCode(...bytes))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");
}
