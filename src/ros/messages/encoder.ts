import { isList, isPlainObject } from '../../launch/input/options.js';
import { coerce, type ValueType } from '../../launch/input/typed-values.js';
import { CdrWriter } from './cdr.js';
import { isPrimitive, type Definitions, type Field, type Message } from './definition.js';
import { peek } from './lazy-lists.js';
import { byteOf, isNumberType, numberTypeOf, type NumberType } from './primitives.js';
import { describeUnknownField, noObject, Refusal, wrongValue } from './refusals.js';
import { toStamp } from './time.js';

/** The text of a substitution, which takes the type of the field that it is put in. */
export class SubstitutedText {
  constructor(readonly text: string) {}
}

/** Checks a value and writes it. `undefined` stands for the zero of its type. */
type Write = (writer: CdrWriter, value: unknown) => void;

const TIME = 'builtin_interfaces/msg/Time';

/** The last resort of a writer whose value is not of its kind. */
function substituted(value: unknown, type: ValueType, expected: string): unknown {
  if (value instanceof SubstitutedText) return coerce(value.text, type);
  throw wrongValue(expected, value);
}

const writeBoolean: Write = (writer, value = false) => {
  writer.byte(Number(typeof value === 'boolean' ? value : substituted(value, 'bool', 'true or false')));
};

function floatWriter(type: NumberType): Write {
  const checked = (value: unknown): number =>
    typeof value === 'number' ? value : (substituted(value, 'float', 'a number') as number);
  if (type.bytes === 8) return (writer, value = 0) => writer.float64(checked(value));
  return (writer, value = 0) => writer.number(type, checked(value));
}

function integerWriter(type: NumberType, signed: boolean): Write {
  const wide = type.bytes === 8;
  const count = 2n ** BigInt(8 * type.bytes);
  const least = signed ? -count / 2n : 0n;
  const most = least + count - 1n;
  // Numbers compare much faster with numbers.
  const [low, high] = wide ? [least, most] : [Number(least), Number(most)];
  const expected = `a whole number from ${least} to ${most}${wide ? ' (a bigint beyond 2^53)' : ''}`;
  return (writer, given = 0) => {
    const isWhole = Number.isSafeInteger(given) || typeof given === 'bigint';
    const value = (isWhole ? given : substituted(given, 'int', expected)) as number | bigint;
    if (value < low || value > high) throw wrongValue(expected, value);
    writer.number(type, wide ? BigInt(value) : Number(value));
  };
}

function byteWriter(type: NumberType): Write {
  const write = integerWriter(type, false);
  return (writer, value) => write(writer, byteOf(value));
}

function stringWriter({ type, stringBound }: Field): Write {
  const wide = type === 'wstring';
  const limit = stringBound === undefined ? '' : ` of at most ${stringBound} ${wide ? 'UTF-16 units' : 'bytes'}`;
  const expected = `a string${limit}, with no NUL character`;
  const sizeOf = (text: string): number => (wide ? text.length : Buffer.byteLength(text));
  return (writer, value = '') => {
    const text = typeof value === 'string' ? value : (substituted(value, 'str', expected) as string);
    const tooLong = stringBound !== undefined && sizeOf(text) > stringBound;
    if (tooLong || text.includes('\0')) throw wrongValue(expected, text);
    if (wide) writer.wstring(text);
    else writer.string(text);
  };
}

function primitiveWriter(owner: string, field: Field): Write {
  const { type } = field;
  if (type === 'bool') return writeBoolean;
  if (type.endsWith('string')) return stringWriter(field);
  const number = numberTypeOf(owner, field);
  if (type === 'byte') return byteWriter(number);
  return type.startsWith('float') ? floatWriter(number) : integerWriter(number, type.startsWith('int'));
}

function checkList(value: unknown, { length, bound = Infinity }: NonNullable<Field['list']>): ArrayLike<unknown> {
  if (value === undefined) return Array.from({ length: length ?? 0 });
  if (!isList(value)) throw wrongValue('a list', value);
  if (length !== undefined && value.length !== length) throw wrongValue(`a list of exactly ${length} items`, value);
  if (value.length > bound) throw wrongValue(`a list of at most ${bound} items`, value);
  return value;
}

function listWriter(owner: string, field: Field, writeItem: Write): Write {
  const list = field.list!;
  const OwnList = isNumberType(field.type) ? numberTypeOf(owner, field).List : undefined;
  return (writer, value) => {
    const items = checkList(value, list);
    if (list.length === undefined) writer.uint32(items.length);
    if (OwnList && items instanceof OwnList) return writer.numbers(items);
    let index = 0;
    try {
      for (; index < items.length; index++) writeItem(writer, items[index]);
    } catch (error) {
      throw isPrimitive(field.type) ? error : Refusal.inside(index, error);
    }
  };
}

/** Turns what a test writes into bytes. It fills in the defaults, and refuses what the type cannot hold. */
export class Encoder {
  readonly #writers = new Map<string, Write>();
  /** Messages of one type tend to be of one size. */
  readonly #lastSizes = new Map<string, number>();

  /** `clock` gives the time that `'now'` stands for, in nanoseconds. */
  constructor(
    private readonly fields: Definitions,
    private readonly clock: () => bigint,
  ) {}

  encode(type: string, given: unknown): Buffer {
    const writer = new CdrWriter(this.#lastSizes.get(type) ?? 64);
    try {
      if (given === undefined) throw noObject(type, this.#namesOf(type), given);
      this.#writerOf(type)(writer, given);
    } catch (error) {
      throw error instanceof Refusal ? error.toError(type) : error;
    }
    const bytes = writer.finish();
    this.#lastSizes.set(type, bytes.length);
    return bytes;
  }

  #namesOf(type: string): string[] {
    return this.fields(type).map(({ name }) => name);
  }

  #writerOf(type: string): Write {
    if (!this.#writers.has(type)) this.#writers.set(type, this.#messageWriter(type));
    return this.#writers.get(type)!;
  }

  #messageWriter(type: string): Write {
    const names = this.#namesOf(type);
    const known = new Set(names);
    const steps = this.fields(type).map((field) => this.#fieldWriter(type, field));
    return (writer, value = {}) => {
      const given = type === TIME && value === 'now' ? toStamp(this.clock()) : value;
      if (!isPlainObject(given)) throw noObject(type, names, given);
      for (const name in given) {
        if (!known.has(name)) throw new Refusal((path) => describeUnknownField(type, name, names, path));
      }
      // ROS gives a type with no field one byte.
      if (steps.length === 0) writer.byte(0);
      for (const step of steps) step(writer, given);
    };
  }

  #fieldWriter(owner: string, field: Field): (writer: CdrWriter, message: Message) => void {
    const { name, type, list } = field;
    const writeItem = isPrimitive(type) ? primitiveWriter(owner, field) : this.#writerOf(type);
    const write = list ? listWriter(owner, field, writeItem) : writeItem;
    // A field may be called `constructor`.
    const isInherited = name in Object.prototype;
    const read = (message: Message): unknown => {
      if (isInherited && !Object.hasOwn(message, name)) return undefined;
      return list ? peek(message, name) : message[name];
    };
    return (writer, message) => {
      const value = read(message);
      try {
        write(writer, value === undefined ? field.default : value);
      } catch (error) {
        throw Refusal.inside(name, error);
      }
    };
  }
}
