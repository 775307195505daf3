/** The Latin-1 byte of each EBCDIC byte, as `iconv -f IBMnnn -t LATIN1` gives it. */
const TABLES = {
  37: [
    "000102039c09867f978d8e0b0c0d0e0f101112139d8508871819928f1c1d1e1f",
    "80818283840a171b88898a8b8c050607909116939495960498999a9b14159e1a",
    "20a0e2e4e0e1e3e5e7f1a22e3c282b7c26e9eaebe8edeeefecdf21242a293bac",
    "2d2fc2c4c0c1c3c5c7d1a62c255f3e3ff8c9cacbc8cdcecfcc603a2340273d22",
    "d8616263646566676869abbbf0fdfeb1b06a6b6c6d6e6f707172aabae6b8c6a4",
    "b57e737475767778797aa1bfd0dddeae5ea3a5b7a9a7b6bcbdbe5b5dafa8b4d7",
    "7b414243444546474849adf4f6f2f3f57d4a4b4c4d4e4f505152b9fbfcf9faff",
    "5cf7535455565758595ab2d4d6d2d3d530313233343536373839b3dbdcd9da9f",
  ],
  273: [
    "000102039c09867f978d8e0b0c0d0e0f101112139d8508871819928f1c1d1e1f",
    "80818283840a171b88898a8b8c050607909116939495960498999a9b14159e1a",
    "20a0e27be0e1e3e5e7f1c42e3c282b2126e9eaebe8edeeefec7edc242a293b5e",
    "2d2fc25bc0c1c3c5c7d1f62c255f3e3ff8c9cacbc8cdcecfcc603a23a7273d22",
    "d8616263646566676869abbbf0fdfeb1b06a6b6c6d6e6f707172aabae6b8c6a4",
    "b5df737475767778797aa1bfd0dddeaea2a3a5b7a940b6bcbdbeac7cafa8b4d7",
    "e4414243444546474849adf4a6f2f3f5fc4a4b4c4d4e4f505152b9fb7df9faff",
    "d6f7535455565758595ab2d45cd2d3d530313233343536373839b3db5dd9da9f",
  ],
  500: [
    "000102039c09867f978d8e0b0c0d0e0f101112139d8508871819928f1c1d1e1f",
    "80818283840a171b88898a8b8c050607909116939495960498999a9b14159e1a",
    "20a0e2e4e0e1e3e5e7f15b2e3c282b2126e9eaebe8edeeefecdf5d242a293b5e",
    "2d2fc2c4c0c1c3c5c7d1a62c255f3e3ff8c9cacbc8cdcecfcc603a2340273d22",
    "d8616263646566676869abbbf0fdfeb1b06a6b6c6d6e6f707172aabae6b8c6a4",
    "b57e737475767778797aa1bfd0dddeaea2a3a5b7a9a7b6bcbdbeac7cafa8b4d7",
    "7b414243444546474849adf4f6f2f3f57d4a4b4c4d4e4f505152b9fbfcf9faff",
    "5cf7535455565758595ab2d4d6d2d3d530313233343536373839b3dbdcd9da9f",
  ],
  1047: [
    "000102039c09867f978d8e0b0c0d0e0f101112139d8508871819928f1c1d1e1f",
    "80818283840a171b88898a8b8c050607909116939495960498999a9b14159e1a",
    "20a0e2e4e0e1e3e5e7f1a22e3c282b7c26e9eaebe8edeeefecdf21242a293b5e",
    "2d2fc2c4c0c1c3c5c7d1a62c255f3e3ff8c9cacbc8cdcecfcc603a2340273d22",
    "d8616263646566676869abbbf0fdfeb1b06a6b6c6d6e6f707172aabae6b8c6a4",
    "b57e737475767778797aa1bfd05bdeaeaca3a5b7a9a7b6bcbdbedda8af5db4d7",
    "7b414243444546474849adf4f6f2f3f57d4a4b4c4d4e4f505152b9fbfcf9faff",
    "5cf7535455565758595ab2d4d6d2d3d530313233343536373839b3dbdcd9da9f",
  ],
};

/** These put the euro sign where their elder has the currency sign. */
const WITH_EURO = { 1140: 37, 1141: 273, 1148: 500 };
const SUBSTITUTE = 0x3f;
export const BLANK = 0x40;

/** By a name such as 037 or IBM-1047. Undefined for a page that the simulator lacks. */
export function codePage(name) {
  const number = Number(String(name).replace(/^IBM-?/i, ""));
  const table = TABLES[WITH_EURO[number] ?? number];
  if (!table) return undefined;
  const latin1 = Buffer.from(table.join(""), "hex");
  const characters = [...latin1.toString("latin1")].map((one) => (one === "¤" && WITH_EURO[number] ? "€" : one));
  const bytes = new Map(characters.map((one, byte) => [one, byte]));
  return {
    decode: (record) => Array.from(record, (byte) => characters[byte]).join(""),
    encode: (text) => Buffer.from(Array.from(text, (one) => bytes.get(one) ?? SUBSTITUTE)),
    toLatin1: (record) => Buffer.from(record).map((byte) => latin1[byte]),
    fromLatin1: (record) => Buffer.from(record).map((byte) => latin1.indexOf(byte)),
  };
}
