import {
  AMOUNT,
  BOOLEAN,
  checkOptions,
  either,
  isPlainObject,
  POSITIVE,
  required,
  rule,
  type Schema,
} from '../../../launch/input/options.js';
import { isTopicName, SELECTION_SCHEMA, TOPICS, type BagSelection } from '../../bags/selection.js';
import type { TopicName } from '../../messages/typed-names.js';
import { QOS, type Qos } from '../driver/qos.js';

/** The topics that a node answers, and the one that it answers on. */
export interface LockstepTopics {
  readonly input: TopicName | readonly TopicName[];
  readonly output: TopicName;
}

/** What `ros.playBag` and `PlayBag` have in common. */
export interface Playback extends BagSelection {
  /** How many times faster than it was recorded, up to `Infinity`. Default 1, and with `lockstep` `Infinity`. */
  readonly rate?: number;
  /** Publishes the bag's time on `/clock` with each message, and between them at 100 Hz of that time, or this rate. */
  readonly clock?: boolean | number;
  /** The next message goes only when one has come on this topic. `input` says which messages get an answer. */
  readonly lockstep?: TopicName | LockstepTopics;
  /** How many subscribers each of `topics` waits for. Default 1. With 0, the bag plays although nothing listens. */
  readonly subscribers?: number;
  /** Replaces policies that were recorded, by the names in the bag. */
  readonly qos?: Readonly<Record<string, Qos>>;
}

/** With the names in the bag, and those to publish on. */
export interface RemappedPlayback extends Playback {
  readonly remappings: readonly (readonly [from: string, to: string])[];
}

const TOPIC = rule('a topic', isTopicName);
const LOCKSTEP = rule('a topic, or { input, output }', (value) => {
  if (!isPlainObject(value)) return isTopicName(value);
  return Boolean(checkOptions('lockstep', value, { input: required(TOPICS), output: required(TOPIC) }));
});

export const PLAYBACK_SCHEMA: Schema = {
  ...SELECTION_SCHEMA,
  rate: rule('a number above 0, or Infinity', (value) => typeof value === 'number' && value > 0),
  clock: either(BOOLEAN, POSITIVE),
  lockstep: LOCKSTEP,
  subscribers: AMOUNT,
  qos: rule(
    'an object of topics and their policies',
    (value) => isPlainObject(value) && Object.values(value).every(QOS.accepts),
  ),
};

export function lockstepOf({ lockstep }: Playback): (Partial<LockstepTopics> & { output: TopicName }) | undefined {
  return isTopicName(lockstep) ? { output: lockstep as TopicName } : (lockstep as LockstepTopics | undefined);
}
