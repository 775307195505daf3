/** One hung call must not stall a run. The limit is on silence, so a large transfer can take its time. */
export const CLIENT_OPTIONS = {
  maxAttempts: 5,
  requestHandler: { connectionTimeout: 10_000, socketTimeout: 60_000 },
};

const NETWORK_CODES = [
  "ECONNRESET",
  "ECONNREFUSED",
  "EPIPE",
  "ETIMEDOUT",
  "EAI_AGAIN",
  "ENOTFOUND",
  "ERR_STREAM_PREMATURE_CLOSE",
];
const PASSING_NAMES =
  /Throttl|TooManyRequests|SlowDown|ProvisionedThroughputExceeded|RequestLimitExceeded|Timeout|^TransientError$/;

/** The state machine retries a step that throws this, by its name. */
export class TransientError extends Error {
  override name = "TransientError";
}

/** Throttling, a service's own fault or a broken connection: worth another try. */
export function isTransient(error: unknown): boolean {
  const {
    name = "",
    code = "",
    $metadata,
  } = (error ?? {}) as { name?: string; code?: string; $metadata?: { httpStatusCode?: number } };
  const status = $metadata?.httpStatusCode ?? 0;
  return PASSING_NAMES.test(name) || NETWORK_CODES.includes(code) || status >= 500 || status === 429;
}

/** Undefined in place of an error with one of these names. */
export async function unless<T>(names: string[], call: Promise<T>): Promise<T | undefined> {
  try {
    return await call;
  } catch (error) {
    if (names.includes((error as Error).name)) return undefined;
    throw error;
  }
}
