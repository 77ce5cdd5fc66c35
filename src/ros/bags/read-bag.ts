import { CallSite } from '../../launch/input/call-site.js';
import { BOOLEAN, checkOptions, checkValue, FILE } from '../../launch/input/options.js';
import type { ReadOptions } from '../messages/codec.js';
import { installedDefinitions } from '../messages/idl.js';
import type { TopicName, TypedName } from '../messages/typed-names.js';
import type { Key, Received, Untyped } from '../messages/typing.js';
import { Bag } from './bag.js';
import type { StoredMessage } from './bag-file.js';
import { BagTypes } from './bag-types.js';
import { SELECTION_SCHEMA, selectSpan, selectTopics, type BagSelection } from './selection.js';

/** A message in a bag. */
export interface BagMessage<T = Untyped> {
  readonly topic: string;
  readonly type: string;
  /** When it was recorded, in seconds since the epoch. */
  readonly time: number;
  /** It is decoded when it is first read. */
  readonly message: T;
}

/** Options of `readBag`. */
export interface ReadBagOptions<Topic extends TopicName = TopicName, Typed extends boolean = boolean>
  extends BagSelection<Topic>, ReadOptions {
  readonly typedArrays?: Typed;
}

type MessageOn<Topic, Typed> =
  Topic extends TypedName<'topic', infer Type> ? Received<Key<Type>, Untyped, Typed> : Untyped;

const DECODE = Symbol('decode');

/** All entries share this getter. One of its own would make each take several times as long to create. */
const MESSAGE_PROPERTY = {
  enumerable: true,
  get(this: { [DECODE](): unknown }): unknown {
    return this[DECODE]();
  },
};

function entryOf(stored: StoredMessage, types: BagTypes, options: ReadOptions): BagMessage {
  let message: unknown;
  const entry = { topic: stored.topic.name, type: stored.topic.type, time: Number(stored.time) / 1e9 };
  Object.defineProperty(entry, DECODE, { value: () => (message ??= types.decode(stored, options)) });
  return Object.defineProperty(entry, 'message', MESSAGE_PROPERTY) as BagMessage;
}

async function* entriesOf(path: string, options: ReadBagOptions, site: CallSite): AsyncGenerator<BagMessage> {
  let bag: Bag | undefined;
  try {
    bag = await Bag.open(path);
    const types = new BagTypes(bag, installedDefinitions(process.env));
    const topics = selectTopics(bag, options).map(({ name }) => name);
    for await (const batch of bag.read({ topics, ...selectSpan(bag, options) })) {
      for (const stored of batch) yield entryOf(stored, types, options);
    }
  } catch (error) {
    throw site.adopt(error);
  } finally {
    bag?.close();
  }
}

/**
 * The messages of an `.mcap` or `.db3` file or a rosbag2 folder, in the order of their times. It needs no ROS, and
 * holds only a few in memory. A relative path starts at the calling file.
 */
export function readBag<Topic extends TopicName = string, Typed extends boolean = boolean>(
  path: string | URL,
  options: ReadBagOptions<Topic, Typed> = {},
): AsyncIterable<BagMessage<MessageOn<Topic, Typed>>> {
  const site = new CallSite();
  const file = site.resolve(checkValue('readBag', 'the path', path, FILE));
  const checked = checkOptions('readBag', options, { ...SELECTION_SCHEMA, typedArrays: BOOLEAN });
  return { [Symbol.asyncIterator]: () => entriesOf(file, checked, site) };
}
