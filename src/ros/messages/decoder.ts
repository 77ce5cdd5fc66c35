import { LaunchError } from '../../launch/input/errors.js';
import { CdrReader, MalformedBytes } from './cdr.js';
import { isPrimitive, type Definitions, type Field, type Message } from './definition.js';
import { defineLazyList, SHORTEST_LAZY_LIST } from './lazy-lists.js';
import { isNumberType, numberTypeOf, plainInteger, shortFloat32 } from './primitives.js';

/**
 * How numbers come. `plain` is what tests see, and `typed` the same with lists of numbers as typed arrays.
 * `exact` has every 64-bit integer as a bigint and no float shortened, as rclnodejs wants them.
 */
export type Form = 'plain' | 'typed' | 'exact';

type Read = (reader: CdrReader) => unknown;
type ReadField = (reader: CdrReader, message: Message) => void;

function readItems(reader: CdrReader, length: number, readItem: Read): unknown[] {
  const items: unknown[] = [];
  while (items.length < length) items.push(readItem(reader));
  return items;
}

/** Turns bytes into messages. For each type it builds a reader once, from a small function for each field. */
export class Decoder {
  readonly #readers = new Map<string, (reader: CdrReader) => Message>();

  constructor(
    private readonly fields: Definitions,
    private readonly form: Form,
  ) {}

  decode(type: string, bytes: Uint8Array): Message {
    const read = this.readerOf(type);
    try {
      return read(new CdrReader(bytes));
    } catch (error) {
      if (!(error instanceof MalformedBytes)) throw error;
      throw new LaunchError(
        `A message of ${bytes.length} bytes is no ${type}: it ${error.message}. ` +
          'Its sender may have been built with another definition of that type.',
      );
    }
  }

  /** Throws if the type cannot be read. */
  readerOf(type: string): (reader: CdrReader) => Message {
    if (!this.#readers.has(type)) this.#readers.set(type, this.#messageReader(type));
    return this.#readers.get(type)!;
  }

  #messageReader(type: string): (reader: CdrReader) => Message {
    const steps = this.fields(type).map((field) => this.#fieldReader(type, field));
    // ROS gives a type with no field one byte.
    if (steps.length === 0) steps.push((reader) => reader.byte());
    return (reader) => {
      const message: Message = {};
      for (const step of steps) step(reader, message);
      return message;
    };
  }

  #fieldReader(owner: string, field: Field): ReadField {
    const { name, list } = field;
    const readItem = this.#itemReader(owner, field);
    if (!list) {
      return (reader, message) => {
        message[name] = readItem(reader);
      };
    }
    const numbers = isNumberType(field.type) ? numberTypeOf(owner, field) : undefined;
    const { form } = this;
    return (reader, message) => {
      const length = list.length ?? reader.length();
      const isLazy = form === 'plain' && length >= SHORTEST_LAZY_LIST;
      if (numbers && isLazy) defineLazyList(message, name, reader.numbers(numbers, length));
      else if (numbers && form === 'typed') message[name] = reader.numbers(numbers, length);
      else message[name] = readItems(reader, length, readItem);
    };
  }

  #itemReader(owner: string, field: Field): Read {
    const { type } = field;
    if (!isPrimitive(type)) return this.readerOf(type);
    if (type === 'bool') return (reader) => reader.byte() !== 0;
    if (type === 'string') return (reader) => reader.string();
    if (type === 'wstring') return (reader) => reader.wstring();
    if (type === 'float64') return (reader) => reader.float64();
    const number = numberTypeOf(owner, field);
    if (this.form === 'exact') return (reader) => reader.number(number);
    if (type === 'float32') return (reader) => shortFloat32(reader.number(number) as number);
    if (type.endsWith('int64')) return (reader) => plainInteger(reader.number(number) as bigint);
    return (reader) => reader.number(number);
  }
}
