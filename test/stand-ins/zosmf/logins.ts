import { randomUUID } from "node:crypto";

/** RACF: so many wrong passwords in a row revoke the user, whom the right one then does not help. */
export function racf(passwords, revokeAfter) {
  const failures = new Map();
  const tokens = new Map();
  const logins = {
    refused: 0,
    isRevoked: (user) => (failures.get(user) ?? 0) >= revokeAfter,
    /** The user of a request, with a cookie for the next ones after a password. Undefined if it is refused. */
    identify({ authorization = "", cookie = "" }) {
      const [, basic] = /^Basic (.+)$/.exec(authorization) ?? [];
      if (!basic) {
        const user = tokens.get(/LtpaToken2=([^;]+)/.exec(cookie)?.[1]);
        return user && { user };
      }
      const [name, ...rest] = Buffer.from(basic, "base64").toString().split(":");
      const user = name.toUpperCase();
      if (logins.isRevoked(user) || passwords[user] !== rest.join(":")) {
        logins.refused += 1;
        failures.set(user, (failures.get(user) ?? 0) + 1);
        return undefined;
      }
      failures.delete(user);
      const token = randomUUID();
      tokens.set(token, user);
      return { user, cookie: `LtpaToken2=${token}; Path=/; Secure; HttpOnly` };
    },
  };
  return logins;
}
