// CDR, the form in which ROS sends and records messages: four bytes of header, then the fields in order, each
// number aligned to its size.
import type { NumberList, NumberType } from './primitives.js';

const HEADER_BYTES = 4;
const UINT32_BYTES = 4;
/** By the second byte of the header. Version 2 aligns to 4 bytes at most. */
const ENCODINGS: Readonly<Record<number, { littleEndian: boolean; widestAlignment: number }>> = {
  0: { littleEndian: false, widestAlignment: 8 },
  1: { littleEndian: true, widestAlignment: 8 },
  6: { littleEndian: false, widestAlignment: 4 },
  7: { littleEndian: true, widestAlignment: 4 },
};
const LITTLE_ENDIAN_CDR = 1;

function aligned(offset: number, alignment: number): number {
  return offset + (-(offset - HEADER_BYTES) & (alignment - 1));
}

/** The bytes are no message of the expected type. The message follows "it". */
export class MalformedBytes extends Error {}

export class CdrReader {
  readonly #bytes: Buffer;
  readonly #view: DataView;
  readonly #littleEndian: boolean;
  readonly #widestAlignment: number;
  #offset = HEADER_BYTES;

  constructor(bytes: Uint8Array) {
    const encoding = bytes[0] === 0 ? ENCODINGS[bytes[1]!] : undefined;
    if (!encoding) throw new MalformedBytes('is not in plain CDR');
    this.#bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#littleEndian = encoding.littleEndian;
    this.#widestAlignment = encoding.widestAlignment;
  }

  number({ bytes, get }: NumberType): number | bigint {
    return get.call(this.#view, this.#take(bytes, 1), this.#littleEndian);
  }

  float64(): number {
    return this.#view.getFloat64(this.#take(8, 1), this.#littleEndian);
  }

  byte(): number {
    return this.#bytes[this.#take(1, 1)]!;
  }

  /** The length of a list or a text. Each item takes a byte at least, which bounds what wrong bytes can ask for. */
  length(): number {
    const length = this.#uint32();
    if (length > this.#bytes.length - this.#offset) throw new MalformedBytes('ends too soon');
    return length;
  }

  string(): string {
    const length = this.length();
    const start = this.#take(1, length);
    return length > 1 ? this.#bytes.toString('utf8', start, start + length - 1) : '';
  }

  /** Each UTF-16 unit takes four bytes. */
  wstring(): string {
    return Array.from({ length: this.length() }, () => String.fromCharCode(this.#uint32())).join('');
  }

  /** It shares the message's memory, unless that is not aligned as a typed array must be. */
  numbers({ bytes, List }: NumberType, count: number): NumberList {
    const start = count === 0 ? this.#offset : this.#take(bytes, count);
    const { buffer, byteOffset } = this.#bytes;
    const inOwnOrder = this.#littleEndian || bytes === 1;
    if (inOwnOrder && (byteOffset + start) % bytes === 0) return new List(buffer, byteOffset + start, count);
    const copy = new Uint8Array(this.#bytes.subarray(start, start + bytes * count));
    if (!inOwnOrder) for (let at = 0; at < copy.length; at += bytes) copy.subarray(at, at + bytes).reverse();
    return new List(copy.buffer, 0, count);
  }

  #uint32(): number {
    return this.#view.getUint32(this.#take(UINT32_BYTES, 1), this.#littleEndian);
  }

  /** Moves past `count` items, and gives where they begin. */
  #take(size: number, count: number): number {
    const start = aligned(this.#offset, Math.min(size, this.#widestAlignment));
    this.#offset = start + size * count;
    if (this.#offset > this.#bytes.length) throw new MalformedBytes('ends too soon');
    return start;
  }
}

export class CdrWriter {
  #bytes: Buffer;
  #view: DataView;
  #offset = HEADER_BYTES;

  constructor(expectedBytes: number) {
    this.#bytes = Buffer.alloc(Math.max(expectedBytes, HEADER_BYTES));
    this.#view = new DataView(this.#bytes.buffer);
    this.#bytes[1] = LITTLE_ENDIAN_CDR;
  }

  number({ bytes, set }: NumberType, value: number | bigint): void {
    const start = this.#take(bytes, 1);
    set.call(this.#view, start, value as never, true);
  }

  float64(value: number): void {
    const start = this.#take(8, 1);
    this.#view.setFloat64(start, value, true);
  }

  byte(value: number): void {
    const start = this.#take(1, 1);
    this.#bytes[start] = value;
  }

  uint32(value: number): void {
    const start = this.#take(UINT32_BYTES, 1);
    this.#view.setUint32(start, value, true);
  }

  string(text: string): void {
    // A NUL ends it.
    const length = Buffer.byteLength(text) + 1;
    this.uint32(length);
    const start = this.#take(1, length);
    if (length > 1) this.#bytes.write(text, start);
  }

  wstring(text: string): void {
    this.uint32(text.length);
    for (let index = 0; index < text.length; index++) this.uint32(text.charCodeAt(index));
  }

  numbers(list: NumberList): void {
    if (list.length === 0) return;
    const start = this.#take(list.BYTES_PER_ELEMENT, list.length);
    this.#bytes.set(new Uint8Array(list.buffer, list.byteOffset, list.byteLength), start);
  }

  finish(): Buffer {
    return this.#bytes.subarray(0, this.#offset);
  }

  /** Makes room for `count` items, and gives where they begin. It may replace the buffer. */
  #take(size: number, count: number): number {
    const start = aligned(this.#offset, size);
    const end = start + size * count;
    if (end > this.#bytes.length) {
      const larger = Buffer.alloc(Math.max(end, 2 * this.#bytes.length));
      this.#bytes.copy(larger, 0, 0, this.#offset);
      this.#bytes = larger;
      this.#view = new DataView(larger.buffer);
    }
    this.#offset = end;
    return start;
  }
}
