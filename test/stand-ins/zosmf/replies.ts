export const json = (body, status = 200) => ({
  status,
  headers: { "content-type": "application/json; charset=UTF-8" },
  body: Buffer.from(JSON.stringify(body)),
});

export const plainText = (lines, charset = "UTF-8") => ({
  status: 200,
  headers: { "content-type": `text/plain; charset=${charset}` },
  body: Buffer.from(lines.map((line) => `${line}\n`).join(""), charset === "UTF-8" ? "utf8" : "latin1"),
});

export const octets = (parts) => ({
  status: 200,
  headers: { "content-type": "application/octet-stream" },
  body: Buffer.concat(parts),
});

/** Record mode: each record follows its length, in four bytes that do not count themselves. */
export const withLengths = (records) =>
  records.flatMap((record) => [Buffer.from([0, 0, record.length >> 8, record.length & 255]), record]);

/** Thrown, it becomes z/OSMF's error report. */
export class Refusal extends Error {
  constructor(status, [category, rc, reason], message, details) {
    super(message);
    this.reply = json({ category, rc, reason, message, details }, status);
  }
}

export const unsupported = (what) => new Refusal(501, [0, 16, 0], `The simulator lacks ${what}`);

export function jsonBody({ body }) {
  try {
    return JSON.parse(body.toString());
  } catch {
    throw new Refusal(400, [6, 4, 11], "Request does not contain valid JSON");
  }
}

/** X-IBM-Record-Range is `first-last` or `first,count`, from 0. */
export function inRange(records, { headers }) {
  const range = headers["x-ibm-record-range"];
  if (range === undefined) return records;
  const [, first, separator, second] = /^(\d+)([-,])(\d+)$/.exec(range) ?? [];
  if (!separator) throw unsupported(`the record range ${range}`);
  return records.slice(Number(first), Number(second) + (separator === "-" ? 1 : Number(first)));
}

/** Whether a name fits a pattern in which `*` is any text, and `%` or `?` one character. */
export const fits = (name, pattern) =>
  new RegExp(
    `^${pattern
      .toUpperCase()
      .replace(/[^\w*%?]/g, "\\$&")
      .replaceAll("*", ".*")
      .replace(/[%?]/g, ".")}$`,
  ).test(name);
