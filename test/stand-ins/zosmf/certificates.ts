import { generateKeyPairSync, sign } from "node:crypto";

const DAY = 86_400_000;

function der(tag, ...parts) {
  const body = Buffer.concat(parts);
  const size = body.length;
  const length = size < 128 ? [size] : size < 256 ? [0x81, size] : [0x82, size >> 8, size & 255];
  return Buffer.concat([Buffer.from([tag, ...length]), body]);
}

const hex = (digits) => Buffer.from(digits, "hex");
const sequence = (...parts) => der(0x30, ...parts);
const oid = (digits) => der(0x06, hex(digits));
const commonName = (name) => sequence(der(0x31, sequence(oid("550403"), der(0x0c, Buffer.from(name)))));
const time = (at) => der(0x17, Buffer.from(`${new Date(at).toISOString().replace(/\D/g, "").slice(2, 14)}Z`));
const ECDSA_SHA256 = sequence(oid("2a8648ce3d040302"));
const IS_AUTHORITY = sequence(oid("551d13"), hex("0101ff"), der(0x04, sequence(hex("0101ff"))));

const altName = (name) =>
  /^[\d.]+$/.test(name) ? der(0x87, Buffer.from(name.split(".").map(Number))) : der(0x82, Buffer.from(name));

function certificate(serial, subject, issuer, extension) {
  const body = sequence(
    der(0xa0, hex("020102")),
    der(0x02, Buffer.from([serial])),
    ECDSA_SHA256,
    commonName(issuer.name),
    sequence(time(Date.now() - DAY), time(Date.now() + 30 * DAY)),
    commonName(subject.name),
    subject.publicKey.export({ type: "spki", format: "der" }),
    der(0xa3, sequence(extension)),
  );
  const signed = sequence(body, ECDSA_SHA256, der(0x03, hex("00"), sign("sha256", body, issuer.privateKey)));
  return `-----BEGIN CERTIFICATE-----\n${signed.toString("base64").replace(/.{1,64}/g, "$&\n")}-----END CERTIFICATE-----\n`;
}

/** A site's own authority, and a server certificate from it for these names and IPv4 addresses. All are PEM. */
export function siteCertificates(names = ["127.0.0.1", "localhost"]) {
  const party = (name) => ({ name, ...generateKeyPairSync("ec", { namedCurve: "P-256" }) });
  const [authority, server] = [party("Simulated site CA"), party("Simulated z/OSMF")];
  return {
    ca: certificate(1, authority, authority, IS_AUTHORITY),
    cert: certificate(2, server, authority, sequence(oid("551d11"), der(0x04, sequence(...names.map(altName))))),
    key: server.privateKey.export({ type: "pkcs8", format: "pem" }),
  };
}
