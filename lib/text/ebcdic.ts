// biome-ignore format: a row of the chart a line
const IBM037 = [
  "\x00\x01\x02\x03\x9c\x09\x86\x7f\x97\x8d\x8e\x0b\x0c\x0d\x0e\x0f",
  "\x10\x11\x12\x13\x9d\x85\x08\x87\x18\x19\x92\x8f\x1c\x1d\x1e\x1f",
  "\x80\x81\x82\x83\x84\x0a\x17\x1b\x88\x89\x8a\x8b\x8c\x05\x06\x07",
  "\x90\x91\x16\x93\x94\x95\x96\x04\x98\x99\x9a\x9b\x14\x15\x9e\x1a",
  " \xa0âäàáãåçñ¢.<(+|",
  "&éêëèíîïìß!$*);¬",
  "-/ÂÄÀÁÃÅÇÑ¦,%_>?",
  "øÉÊËÈÍÎÏÌ`:#@'=\"",
  "Øabcdefghi«»ðýþ±",
  "°jklmnopqrªºæ¸Æ¤",
  "µ~stuvwxyz¡¿ÐÝÞ®",
  "^£¥·©§¶¼½¾[]¯¨´×",
  "{ABCDEFGHI\xadôöòóõ",
  "}JKLMNOPQR¹ûüùúÿ",
  "\\÷STUVWXYZ²ÔÖÒÓÕ",
  "0123456789³ÛÜÙÚ\x9f",
].join("");

/** Each page is another with some bytes changed: those bytes in hexadecimal, and their characters. */
const CHANGES: Record<number, [base: number, bytes: string, characters: string]> = {
  273: [37, "434a4f595a5f636a7ca1b0b5babbc0ccd0dce0ecfc", "{Ä!~Ü^[ö§ß¢@¬|ä¦ü}Ö\\]"],
  277: [37, "474a4f5a5b5f676a707b7c809c9e9fa1b0babbc0d0dc", "}#!¤Å^$ø¦ÆØ@{[]ü¢¬|æå~"],
  278: [37, "43474a4f515a5b5f63676a797b7c9fa1b0b5babbc0ccd0dcec", "{}§!`¤Å^#$öéÄÖ]ü¢[¬|ä¦å~@"],
  280: [37, "44484a4f5154585a5f6a797b7c90a1b0b1b5babbc0cdd0dde0", "{\\°!]}~é^òù£§[ì¢#@¬|à¦è`ç"],
  284: [37, "494a5a696a7ba1b0babbbd", "¦[]#ñÑ¨¢^!~"],
  285: [37, "4a5ba1b0b1babc", "$£‾¢[^~"],
  297: [37, "44484a4f51545a5f6a797b7c90a0a1b0b1b5babbbdc0d0dde0", "@\\°!{}§^ùµ£à[`¨¢#]¬|~éè¦ç"],
  500: [37, "4a4f5a5fb0babb", "[!]^¢¬|"],
  1047: [37, "5fadb0babbbd", "^[¬Ý¨]"],
  1140: [37, "9f", "€"],
  1141: [273, "9f", "€"],
  1142: [277, "5a", "€"],
  1143: [278, "5a71e0", "€\\É"],
  1144: [280, "9f", "€"],
  1145: [284, "9f", "€"],
  1146: [285, "9fa1", "€¯"],
  1147: [297, "9f", "€"],
  1148: [500, "9f", "€"],
};

/** IANA's names, after "ebcdic-cp-". */
const COUNTRIES: Record<string, number> = {
  us: 37,
  ca: 37,
  nl: 37,
  wt: 37,
  dk: 277,
  no: 277,
  fi: 278,
  se: 278,
  it: 280,
  es: 284,
  gb: 285,
  fr: 297,
  be: 500,
  ch: 500,
};

/** The characters of the 256 bytes, for a name such as IBM037, IBM-1047, cp500, CCSID 37 or IBM01140. */
export function ebcdicCharacters(name: string): string | undefined {
  const plain = name.toLowerCase().replace(/[-_ ]/g, "");
  const [, number, country = ""] = /^(?:(?:ebcdic)?(?:ibm|csibm|cp|ccsid)?(\d{2,5})|ebcdiccp(..))$/.exec(plain) ?? [];
  return charactersOf(Number(number ?? COUNTRIES[country]));
}

function charactersOf(page: number): string | undefined {
  if (page === 37) return IBM037;
  const change = CHANGES[page];
  if (!change) return undefined;
  const [base, bytes, changed] = change;
  const characters = [...(charactersOf(base) as string)];
  for (const [at, byte] of Buffer.from(bytes, "hex").entries()) characters[byte] = changed[at] as string;
  return characters.join("");
}

/** For running text, in which NEL ends a line just as LF does. */
export function ebcdicDecoder(name: string): ((bytes: Uint8Array) => string) | undefined {
  const characters = ebcdicCharacters(name)?.replace("\x85", "\n");
  if (characters === undefined) return undefined;
  const units = Uint16Array.from(characters, (character) => character.charCodeAt(0));
  return (bytes) => {
    const text = new Uint16Array(bytes.length);
    for (let at = 0; at < bytes.length; at++) text[at] = units[bytes[at] as number] as number;
    return Buffer.from(text.buffer).toString("utf16le");
  };
}
