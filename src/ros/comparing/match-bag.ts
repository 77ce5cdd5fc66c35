import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { MatcherContext } from 'expect';
import { AssertionFailure, UsageError } from '../../launch/input/errors.js';
import { checkOptions, checkValue, FILE, FINITE, oneOrMany, STRING } from '../../launch/input/options.js';
import { matcherFailure } from '../../testing/expect/long-lists.js';
import { runFiles } from '../../testing/expect/run-files.js';
import { matchSnapshot } from '../../testing/expect/snapshot.js';
import { siteOf, type MatcherResult } from '../../testing/expect/tries.js';
import { shortPath } from '../../text/source-location.js';
import { Bag, bytesOf } from '../bags/bag.js';
import { EVERY_TIME } from '../bags/bag-file.js';
import { McapWriter } from '../bags/mcap-writer.js';
import { Recording } from '../bags/recording.js';
import { selectTopics, TOPICS, type BagSelection } from '../bags/selection.js';
import type { Message } from '../messages/definition.js';
import { bagDifferences, messagesOn, type BagComparison } from './bag-differences.js';
import { checkIgnored, withoutFields } from './ignored-fields.js';
import type { MessageFileOptions } from './match-message-file.js';
import { matchesAnything, notReceived } from './match-message.js';
import { toleranceNote, within } from './tolerance.js';

/** Options of `toMatchBag`. */
export interface BagMatchOptions extends MessageFileOptions, Pick<BagSelection, 'topics'> {}

const NAME = 'toMatchBag';
const SCHEMA = { tolerance: FINITE, ignore: oneOrMany(STRING), topics: TOPICS };

/** Refuses a comparison that could not fail, and a field to ignore that no topic has. */
async function checkReceived(bag: Bag, topics: readonly string[], ignored: readonly string[]): Promise<void> {
  const samples: Message[] = [];
  for (const topic of topics) {
    const messages = messagesOn(bag, topic);
    const { value, done } = await messages.next();
    if (!done) samples.push(value);
    await messages.return(undefined);
  }
  if (samples.length === 0) {
    throw new AssertionFailure(
      `${NAME} has nothing to compare: ${shortPath(bag.path)} has no message on ${topics.join(' or ') || 'any topic'}.`,
    );
  }
  checkIgnored(NAME, samples, ignored);
  if (ignored.length > 0 && samples.every((message) => matchesAnything(withoutFields(message, ignored)))) {
    throw new UsageError(`${NAME} has nothing to compare: every field is ignored.`);
  }
}

/** One MCAP file with these topics of a bag. */
async function copyOf(bag: Bag, topics: readonly string[]): Promise<Buffer> {
  const writer = new McapWriter(join(bag.scratchDir, 'copy.mcap'), process.env.ROS_DISTRO);
  const entries = new Map(topics.map((name) => [name, bag.topic(name)]));
  try {
    for (const topic of entries.values()) writer.addTopic(topic);
    for await (const batch of bag.read({ topics, ...EVERY_TIME })) {
      for (const each of batch) {
        writer.add({ topic: entries.get(each.topic.name)!, time: each.time, bytes: bytesOf(each) });
      }
    }
    writer.flush();
  } finally {
    writer.close();
  }
  return readFileSync(writer.path);
}

/** Gives a function, since `matchSnapshot` decides what becomes of a file that cannot be read. */
async function compareWith(path: string, received: Bag, how: BagComparison): Promise<() => string[]> {
  let expected: Bag | undefined;
  try {
    expected = await Bag.open(path);
    const lines = await bagDifferences(expected, received, how);
    return () => lines;
  } catch (error) {
    return () => {
      throw error;
    };
  } finally {
    expected?.close();
  }
}

export async function toMatchBag(
  this: MatcherContext,
  received: unknown,
  file: string | URL,
  options: BagMatchOptions = {},
): Promise<MatcherResult> {
  const site = siteOf(this);
  const path = site.resolve(checkValue(NAME, 'the path', file, FILE));
  const { tolerance = 0, ignore = [], topics: named } = checkOptions(NAME, options, SCHEMA);
  const isRecording = received instanceof Recording;
  if (!isRecording && !FILE.accepts(received)) throw notReceived(NAME, "a recording, or a bag's path", received);
  const receivedPath = isRecording ? await received.stop() : site.resolve(received as string);
  if (receivedPath === path) throw new UsageError(`${NAME} would compare ${shortPath(path)} with itself.`);

  const bag = await Bag.open(receivedPath);
  try {
    const topics = selectTopics(bag, options).map(({ name }) => name);
    const ignored = [ignore].flat();
    await checkReceived(bag, topics, ignored);
    const how = {
      topics: named === undefined ? undefined : topics,
      ignored,
      strictness: { ...within(tolerance), whole: true },
    };
    const differences = existsSync(path) ? await compareWith(path, bag, how) : () => [];
    const compare = (): MatcherResult => {
      const lines = differences();
      const pass = lines.length === 0;
      const finding = pass ? `matches ${shortPath(path)}.` : `differs from ${shortPath(path)}:`;
      const verdict = `${shortPath(receivedPath)} ${finding}`;
      return { pass, message: () => matcherFailure(this, NAME, [verdict, ...lines, ...toleranceNote(tolerance)]) };
    };
    const copy = runFiles()?.updateSnapshots ? await copyOf(bag, topics) : '';
    return matchSnapshot(this, { path, extensions: ['.mcap'], compare, content: () => copy });
  } finally {
    bag.close();
  }
}
