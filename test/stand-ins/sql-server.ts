// Speaks enough of TDS 7.4 ([MS-TDS]) for the real driver to log in and run batches. It executes no SQL.
import { createServer } from "node:net";
import { onTestFinished } from "vitest";

const PACKET = { batch: 1, reply: 4, attention: 6, login: 16, prelogin: 18 };
const HEADER_BYTES = 8;
const PACKET_BYTES = 4096;
const COLLATION = [0x09, 0x04, 0xd0, 0x00, 0x34];

const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(typeof part === "number" ? [part] : part)));
function integer(size, value) {
  const buffer = Buffer.alloc(8);
  buffer.writeBigInt64LE(BigInt(value));
  return buffer.subarray(0, size);
}
const wide = (text) => Buffer.from(text, "utf16le");
const name = (text) => bytes(text.length, wide(text));
const sized = (size, body) => bytes(integer(size, body.length), body);
const done = (status = 0) => bytes(0xfd, integer(2, status), Buffer.alloc(10));
const failure = (number, text) =>
  bytes(
    0xaa,
    sized(2, bytes(integer(4, number), 1, 16, integer(2, text.length), wide(text), 0, 0, integer(4, 1))),
    done(2),
  );

const short = (info, encode) => ({ info, cell: (value) => (value === null ? [0] : sized(1, encode(value))) });
const long = (info, encode) => ({ info, cell: (value) => (value === null ? [255, 255] : sized(2, encode(value))) });
const unbounded = (info, encode) => ({
  info,
  cell: (value) =>
    value === null ? integer(8, -1) : bytes(integer(8, encode(value).length), sized(4, encode(value)), integer(4, 0)),
});
const money = (size) => long([0xad, size, 0], (text) => integer(size, text.replace(".", "")).reverse());

/** How a scripted value travels in each type. A query that asks for any other type, such as decimal, fails. */
const TYPES = {
  "nvarchar(max)": unbounded([0xe7, 255, 255, ...COLLATION], wide),
  "varbinary(max)": unbounded([0xa5, 255, 255], (hex) => Buffer.from(hex, "hex")),
  "varchar(41)": long([0xa7, 41, 0, ...COLLATION], (text) => Buffer.from(text)),
  "binary(8)": money(8),
  "binary(4)": money(4),
  bit: short([0x68, 1], (bit) => bytes(bit)),
  real: short([0x6d, 4], (value) => Buffer.from(Float32Array.of(value).buffer)),
  float: short([0x6d, 8], (value) => Buffer.from(Float64Array.of(value).buffer)),
  datetime: short([0x6f, 8], ({ days, ticks }) => bytes(integer(4, days), integer(4, ticks))),
};

const heading = (columns) =>
  bytes(
    0x81,
    integer(2, columns.length),
    ...columns.map(([label, type]) => bytes(Buffer.alloc(4), 1, 0, TYPES[type].info, name(label))),
  );
const row = (columns, values) => bytes(0xd1, ...values.map((value, index) => TYPES[columns[index][1]].cell(value)));

function* description({ columns }) {
  const own = ["name", "system_type_name", "user_type_name"].map((label) => [label, "nvarchar(max)"]);
  yield heading(own);
  for (const [label, type] of Object.entries(columns)) {
    yield row(own, type === "geometry" ? [label, null, type] : [label, type, null]);
  }
  yield done();
}

function* resultOf({ rows, error }, types) {
  const columns = types.split(", ").map((column) => column.split(" "));
  yield heading(columns);
  for (const values of rows) yield row(columns, values);
  yield error ? failure(8134, error) : done();
}

function passwordIn(login) {
  const [offset, length] = [login.readUInt16LE(44), login.readUInt16LE(46) * 2];
  const plain = login.subarray(offset, offset + length).map((byte) => ((byte ^ 0xa5) << 4) | ((byte ^ 0xa5) >> 4));
  return plain.toString("utf16le");
}

/** `script` maps a query to `{columns, rows, error, hangs}`. `batches` collects what was sent. */
export async function startSqlServer(password, script) {
  const batches = [];
  const answer = (type, body) => {
    if (type === PACKET.prelogin) return [bytes([0, 0, 11, 0, 6], [1, 0, 17, 0, 1], 255, [16, 0, 0, 0, 0, 0], 2)];
    if (type === PACKET.attention) return [done(0x20)];
    if (type === PACKET.login) {
      // No real server repeats the password, but a proxy might.
      if (passwordIn(body) !== password) return [failure(18456, `Login failed with ${passwordIn(body)}`)];
      return [bytes(0xad, sized(2, bytes(1, [0x74, 0, 0, 4], name("Stand-in"), [16, 0, 0, 0])), done())];
    }
    const batch = body.subarray(body.readUInt32LE(0)).toString("utf16le");
    batches.push(batch);
    const [, procedure, literal, types] =
      /sys\.(\w+) N'((?:[^']|'')*)'(?: WITH RESULT SETS \(\((.*)\)\))?/.exec(batch) ?? [];
    if (!procedure) return [done()];
    const scripted = script[literal.replaceAll("''", "'")];
    if (!scripted) return [failure(208, "Invalid object name.")];
    if (procedure === "sp_describe_first_result_set") return description(scripted);
    return scripted.hangs ? undefined : resultOf(scripted, types);
  };

  const server = createServer(async (socket) => {
    socket.on("error", () => {});
    try {
      for await (const { type, body } of messagesOf(socket)) await reply(socket, answer(type, body));
    } catch {
      socket.destroy();
    }
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  return { port: server.address().port, batches };
}

async function* messagesOf(socket) {
  let [pending, body] = [bytes(), bytes()];
  for await (const chunk of socket) {
    pending = bytes(pending, chunk);
    while (pending.length >= HEADER_BYTES && pending.length >= pending.readUInt16BE(2)) {
      const [type, status, length] = [pending[0], pending[1], pending.readUInt16BE(2)];
      [body, pending] = [bytes(body, pending.subarray(HEADER_BYTES, length)), pending.subarray(length)];
      if (!(status & 1)) continue;
      yield { type, body };
      body = bytes();
    }
  }
}

async function reply(socket, tokens) {
  if (!tokens) return;
  const send = (body, status) =>
    new Promise((resolve, reject) => {
      const header = bytes(PACKET.reply, status, integer(2, body.length + HEADER_BYTES).reverse(), Buffer.alloc(4));
      socket.write(bytes(header, body), (error) => (error ? reject(error) : resolve()));
    });
  const room = PACKET_BYTES - HEADER_BYTES;
  let pending = bytes();
  for (const token of tokens) {
    for (pending = bytes(pending, token); pending.length > room; pending = pending.subarray(room)) {
      await send(pending.subarray(0, room), 0);
    }
  }
  await send(pending, 1);
}
