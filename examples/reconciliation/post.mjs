// Stands for a posting job. It writes its made-up files byte by byte, as a mainframe would, and uses nothing of Assay.
import { mkdirSync, writeFileSync } from "node:fs";

const ZONES = { c: "?ABCDEFGHI", d: "?JKLMNOPQR", e: "??STUVWXYZ", f: "0123456789" };

// Each of these gives a field in hexadecimal.
function text(value, size) {
  const byteOf = (character) => {
    const [zone, row] = Object.entries(ZONES).find(([, characters]) => characters.includes(character)) ?? [];
    return zone ? zone + row.indexOf(character) : "40";
  };
  return Array.from(value.padEnd(size), byteOf).join("");
}
const zoned = (value, size) => text(String(value).padStart(size, "0"), size);
const packed = (cents, size) => `${Math.abs(cents)}${cents < 0 ? "d" : "c"}`.padStart(2 * size, "0");
const binary = (value, size) => value.toString(16).padStart(2 * size, "0");
const withLength = (record) => `${binary(record.length / 2 + 4, 2)}0000${record}`;

const sum = (postings) => postings.reduce((total, { cents }) => total + cents, 0);
const ids = Array.from({ length: 50 }, (_, at) => 70_000_001 + at);
const postings = Array.from({ length: 400 }, (_, at) => ({
  account: ids[(at * 7) % ids.length],
  cents: ((at * 7919) % 200_001) - 100_000,
}));

const journal = [
  ...postings.map(({ account, cents }, at) => text("P", 1) + zoned(at + 1, 6) + zoned(account, 8) + packed(cents, 6)),
  text("T", 1) + binary(postings.length, 4) + packed(sum(postings), 7),
];

if (process.argv[2] === "faulty") postings.find(({ account, cents }) => account === ids[16] && cents > 0).cents *= -1;

const accounts = ids.map((id, at) => {
  const own = postings.filter(({ account }) => account === id);
  return zoned(id, 8) + text(`CUSTOMER ${at + 1}`, 20) + packed(sum(own), 6) + binary(own.length, 2) + text("", 4);
});

mkdirSync("result", { recursive: true });
writeFileSync("result/journal.dat", journal.map(withLength).join(""), "hex");
writeFileSync("result/accounts.dat", accounts.join(""), "hex");
