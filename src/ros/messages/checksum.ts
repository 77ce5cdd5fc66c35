/** zlib's CRC-32. Its module is loaded on first use. */
export function crc32(bytes: Uint8Array, start?: number): number {
  return process.getBuiltinModule('node:zlib').crc32(bytes, start);
}
