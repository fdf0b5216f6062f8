/** One bit for each value, lowest first. */
export function packBits(flags: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(Math.ceil(flags.length / 8));
  for (let i = 0; i < flags.length; i++) if (flags[i] !== 0) bytes[i >> 3] |= 1 << (i & 7);
  return bytes;
}

export function unpackBits(bytes: Uint8Array, flags: Uint8Array): void {
  for (let i = 0; i < flags.length; i++) flags[i] = (bytes[i >> 3] >> (i & 7)) & 1;
}

/** Each string as its length and its UTF-8. */
export function packStrings(texts: readonly string[]): Uint8Array {
  const bytes = Buffer.allocUnsafe(texts.reduce((sum, text) => sum + 4 + 3 * text.length, 0));
  let position = 0;
  for (const text of texts) {
    const start = position + 4;
    let length = 0;
    while (length < text.length && text.charCodeAt(length) < 0x80) bytes[start + length] = text.charCodeAt(length++);
    if (length < text.length) length = bytes.write(text, start);
    bytes.writeUInt32LE(length, position);
    position = start + length;
  }
  return bytes.subarray(0, position);
}

export function unpackStrings(bytes: Buffer, texts: string[], first: number, count: number): void {
  const latin1 = bytes.toString("latin1");
  let position = 0;
  for (let i = first; i < first + count; i++) {
    const start = position + 4;
    position = start + bytes.readUInt32LE(position);
    let allBits = 0;
    for (let k = start; k < position && k < bytes.length; k++) allBits |= bytes[k];
    texts[i] = allBits < 0x80 ? latin1.slice(start, position) : bytes.toString("utf8", start, position);
  }
}
