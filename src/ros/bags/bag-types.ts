import { LaunchError, messageOf } from '../../launch/input/errors.js';
import { Codec, type ReadOptions } from '../messages/codec.js';
import { isPrimitive, type Definitions, type Field, type Message } from '../messages/definition.js';
import { numberTypeOf, isNumberType } from '../messages/primitives.js';
import { showTime } from '../messages/time.js';
import { bytesOf, type Bag } from './bag.js';
import type { BagTopic, StoredMessage } from './bag-file.js';
import { spellField, typesInSchema } from './schemas.js';

/** Says the same of two fields whose bytes are alike. Bounds and names do not show in those. */
function layoutOf(owner: string, field: Field | undefined): string {
  if (!field) return '';
  const { type, list } = field;
  const item = isNumberType(type) ? numberTypeOf(owner, field).List.name : isPrimitive(type) && type;
  return `${item} ${list && list.length} ${Boolean(list)}`;
}

const showField = (field: Field | undefined): string => (field ? `'${spellField(field)} ${field.name}'` : 'nothing');

/** The types of a bag's messages: those that it holds, and else the workspace's. */
export class BagTypes {
  readonly #codecs = new Map<BagTopic, Codec>();

  constructor(
    private readonly bag: Bag,
    private readonly installed: Definitions,
  ) {}

  decode(message: StoredMessage, options?: ReadOptions): Message {
    const { topic, time } = message;
    try {
      return this.#codecOf(topic).decode(topic.type, bytesOf(message), options);
    } catch (error) {
      const which = `a message on ${topic.name}, at ${showTime(time)}, that cannot be decoded`;
      throw new LaunchError(`${this.bag.subject} has ${which}. ${messageOf(error)}`, { cause: error });
    }
  }

  /** Says where a topic's type was defined otherwise than it is in the workspace, if it was. */
  findChange(topic: BagTopic): string | undefined {
    const recorded = this.#codecOf(topic).fields;
    const compare = (oldType: string, newType: string): string | undefined => {
      const [before, after] = [recorded(oldType), this.installed(newType)];
      for (let index = 0; index < Math.max(before.length, after.length); index++) {
        const [was, is] = [before[index], after[index]];
        if (layoutOf(oldType, was) !== layoutOf(newType, is)) {
          return `where the bag's ${oldType} has ${showField(was)}, the workspace's has ${showField(is)}`;
        }
        const inner = isPrimitive(was!.type) ? undefined : compare(was!.type, is!.type);
        if (inner) return inner;
      }
      return undefined;
    };
    return compare(topic.type, topic.type);
  }

  #codecOf(topic: BagTopic): Codec {
    if (!this.#codecs.has(topic)) this.#codecs.set(topic, new Codec(this.#definitionsOf(topic)));
    return this.#codecs.get(topic)!;
  }

  #definitionsOf(topic: BagTopic): Definitions {
    if (topic.format !== 'cdr') throw new LaunchError(`${topic.name} is serialized as '${topic.format}', not as cdr.`);
    let own = new Map<string, readonly Field[]>();
    let lack = 'The bag does not define its type';
    try {
      own = typesInSchema(topic);
    } catch (error) {
      lack = `The bag's definition of its type cannot be read (${messageOf(error)})`;
    }
    return (type) => {
      try {
        return own.get(type) ?? this.installed(type);
      } catch (error) {
        throw new LaunchError(`${lack}, so a workspace with it must be sourced. ${messageOf(error)}`);
      }
    };
  }
}
