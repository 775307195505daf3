/** IBM's hexadecimal floating point, in 4 or 8 bytes: a sign, a power of 16 in excess 64, and a fraction. */
export function toHexFloat(number, size) {
  const bytes = Buffer.alloc(8);
  if (number !== 0) {
    let [fraction, power] = [Math.abs(number), 64];
    for (; fraction >= 1; power++) fraction /= 16;
    for (; fraction < 1 / 16; power--) fraction *= 16;
    bytes.writeBigUInt64BE(BigInt(fraction * 2 ** 56));
    bytes[0] = (number < 0 ? 0x80 : 0) | power;
  }
  return bytes.subarray(0, size);
}

export function fromHexFloat(bytes) {
  const fraction = Number(BigInt(`0x${bytes.toString("hex", 1)}`)) / 256 ** (bytes.length - 1);
  return (bytes[0] & 0x80 ? -1 : 1) * fraction * 16 ** ((bytes[0] & 0x7f) - 64);
}
