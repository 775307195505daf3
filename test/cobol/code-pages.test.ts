import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { ebcdicCharacters } from "../../lib/text/ebcdic.ts";
import { count, expectObserved, value } from "../support/datasets.ts";

const PAGES = "037 273 277 278 280 284 285 297 500 1047 1140 1141 1142 1143 1144 1145 1146 1147 1148".split(" ");
const EVERY_BYTE = Uint8Array.from({ length: 256 }, (_, byte) => byte);
const hasGlibc = /GLIBC|GNU libc/.test(spawnSync("iconv", ["--version"], { encoding: "utf8" }).stdout ?? "");

test.skipIf(!hasGlibc).each(PAGES)("code page %s is that of iconv (needs glibc)", (page) => {
  const { stdout } = spawnSync("iconv", ["-f", `IBM${page}`, "-t", "UTF-8"], { input: EVERY_BYTE });
  expect(ebcdicCharacters(`IBM${page}`)).toBe(stdout.toString());
});

test.each(PAGES)("code page %s gives each byte a character of its own", (page) => {
  expect(new Set(ebcdicCharacters(page)).size).toBe(256);
});

test("a code page goes by its usual spellings, and plain EBCDIC names none", () => {
  for (const name of ["IBM-037", "ibm37", "cp037", "CCSID 37", "037", "csIBM037", "ebcdic-cp-us", "IBM_037"]) {
    expect(ebcdicCharacters(name), name).toBe(ebcdicCharacters("IBM037"));
  }
  expect(ebcdicCharacters("IBM01140")[0x9f]).toBe("€");
  for (const name of ["EBCDIC", "IBM850", "cp1252", "constructor"]) expect(ebcdicCharacters(name)).toBeUndefined();
});

test("logs and CSV are read in EBCDIC, with NEL or LF as the line end", async () => {
  const ebcdic = (text) => Uint8Array.from(text, (character) => ebcdicCharacters("IBM273").indexOf(character));
  const encoding = "IBM-273";
  await expectObserved(
    { "nel.csv": ebcdic("id;ort\x851;Köln\x852;Fürth\x85"), "lf.txt": ebcdic("eins\r\nzwei\ndrei\x85vier") },
    [
      [value("nel.csv", "ort 2", { encoding }), "Fürth"],
      [count("nel.csv", undefined, { encoding }), "2"],
      [count("lf.txt", undefined, { encoding, format: "TEXTLINE" }), "4"],
      [{ type: "logfile", dataset: "lf.txt", encoding }, "eins"],
    ],
  );
});
