import { crc32, deflateRawSync } from "node:zlib";

/** A zip of these files. `declaredSize` overstates what each one unpacks to. */
export function zip(files, { declaredSize } = {}) {
  const [bodies, directory] = [[], []];
  for (const [name, content] of Object.entries(files)) {
    const [nameBytes, packed] = [Buffer.from(name), deflateRawSync(content)];
    const shared = Buffer.alloc(26);
    shared.writeUInt16LE(20, 0);
    shared.writeUInt16LE(8, 4);
    shared.writeUInt32LE(crc32(content), 10);
    shared.writeUInt32LE(packed.length, 14);
    shared.writeUInt32LE(declaredSize ?? Buffer.byteLength(content), 18);
    shared.writeUInt16LE(nameBytes.length, 22);
    const location = Buffer.alloc(14);
    location.writeUInt32LE(Buffer.concat(bodies).length, 10);
    bodies.push(Buffer.from("PK\x03\x04"), shared, nameBytes, packed);
    directory.push(Buffer.from("PK\x01\x02\x14\0"), shared, location, nameBytes);
  }
  const end = Buffer.alloc(22);
  end.write("PK\x05\x06");
  for (const at of [8, 10]) end.writeUInt16LE(Object.keys(files).length, at);
  end.writeUInt32LE(Buffer.concat(directory).length, 12);
  end.writeUInt32LE(Buffer.concat(bodies).length, 16);
  return Buffer.concat([...bodies, ...directory, end]);
}
