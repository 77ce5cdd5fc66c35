// Which of a bag's messages are wanted.
import { UsageError } from '../../launch/input/errors.js';
import { either, FINITE, isPlainObject, rule, type SchemaOf } from '../../launch/input/options.js';
import { fullTypeName } from '../messages/definition.js';
import { fromStamp, showTime, toNanoseconds, type Time } from '../messages/time.js';
import { nameOf, TypedName, type TopicName } from '../messages/typed-names.js';
import type { Bag } from './bag.js';
import { EVERY_TIME, type BagTopic, type Span } from './bag-file.js';

/** A part of a bag. */
export interface BagSelection<Topic extends TopicName = TopicName> {
  /** As the bag names them. By default, all. */
  readonly topics?: Topic | readonly Topic[];
  /** Seconds after the bag's first message, or a time such as a message's stamp. */
  readonly start?: number | Time;
  /** The same for the last moment, which is included. */
  readonly end?: number | Time;
}

/** A number of seconds as large as this is a date, and no distance. */
const DATE_SECONDS = 1e9;

export const isTopicName = (value: unknown): boolean => typeof value === 'string' || value instanceof TypedName;

export const TOPICS = rule('a topic, or a list of one or more', (value) => {
  const topics = [value].flat();
  return topics.length > 0 && topics.every(isTopicName);
});
const STAMP = rule(
  '{ sec, nanosec }',
  (value) => isPlainObject(value) && Number.isInteger(value.sec) && Number.isInteger(value.nanosec),
);

export const SELECTION_SCHEMA: SchemaOf<BagSelection> = {
  topics: TOPICS,
  start: either(FINITE, STAMP),
  end: either(FINITE, STAMP),
};

function namedTopic(bag: Bag, given: TopicName): BagTopic {
  const topic = bag.topic(nameOf(given));
  if (given instanceof TypedName && fullTypeName(given.type, 'msg') !== topic.type) {
    throw new UsageError(`${bag.subject} has ${topic.name} as ${topic.type}, but it is declared as ${given.type}.`);
  }
  return topic;
}

export function selectTopics(bag: Bag, { topics }: BagSelection): BagTopic[] {
  return topics === undefined ? bag.topics : [...new Set([topics].flat().map((each) => namedTopic(bag, each)))];
}

/** Refuses a span that lies outside the bag, in which a test would find nothing to object to. */
export function selectSpan(bag: Bag, selection: BagSelection): Span {
  const whole = bag.span;
  if (!whole) return EVERY_TIME;
  const timeOf = (option: 'start' | 'end'): bigint => {
    const given = selection[option];
    if (typeof given !== 'number') return given ? fromStamp(given) : EVERY_TIME[option];
    if (given < DATE_SECONDS) return whole.start + toNanoseconds(given);
    throw new UsageError(
      `${option} counts seconds from the bag's first message, but is ${given}. Give a date as { sec, nanosec }.`,
    );
  };
  const span = { start: timeOf('start'), end: timeOf('end') };
  const overlaps = span.start <= whole.end && span.end >= whole.start;
  if (overlaps && span.start <= span.end) return span;
  const extent = `begins at ${showTime(whole.start)} and lasts ${showTime(whole.end - whole.start)}`;
  throw new UsageError(`${bag.subject} ${extent}, so nothing lies between the start and the end that were given.`);
}
