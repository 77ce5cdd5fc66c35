/** Data as the page holds it: JSON that cannot end its script element. */
export function embed(data: unknown): string {
  return JSON.stringify(data).replaceAll('<', '\\u003c');
}

/** What some data adds to the page. */
export function embeddedBytes(data: unknown): number {
  return Buffer.byteLength(embed(data));
}
