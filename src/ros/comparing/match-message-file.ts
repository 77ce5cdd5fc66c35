import type { MatcherContext } from 'expect';
import { UsageError } from '../../launch/input/errors.js';
import {
  checkOptions,
  checkValue,
  FILE,
  FINITE,
  isPlainObject,
  oneOrMany,
  STRING,
} from '../../launch/input/options.js';
import { matcherFailure } from '../../testing/expect/long-lists.js';
import { matchSnapshot } from '../../testing/expect/snapshot.js';
import { siteOf, type MatcherResult } from '../../testing/expect/tries.js';
import { shortPath } from '../../text/source-location.js';
import { listMismatches, matches } from '../messages/matching.js';
import { checkIgnored, withoutFields } from './ignored-fields.js';
import { matchesAnything, notReceived, type MessageMatchOptions } from './match-message.js';
import { readMessageFile } from './message-file.js';
import { messageToYaml } from './message-yaml.js';
import { toleranceNote, within } from './tolerance.js';

/** Options of `toMatchMessageFile`. */
export interface MessageFileOptions extends MessageMatchOptions {
  /** Fields that are neither compared nor written, such as `header.stamp`. A path goes through every item of a list. */
  readonly ignore?: string | readonly string[];
}

const NAME = 'toMatchMessageFile';
const SCHEMA = { tolerance: FINITE, ignore: oneOrMany(STRING) };

/** The messages that were received, less what is ignored. */
function messagesToCompare(received: unknown, ignored: readonly string[]): object[] {
  const messages: unknown[] = Array.isArray(received) ? received : [received];
  if (messages.length === 0 || !messages.every(isPlainObject)) {
    throw notReceived(NAME, 'a message, or a list of one or more', received);
  }
  for (const message of messages) checkIgnored(NAME, [message], ignored);
  const kept = withoutFields(messages, ignored) as object[];
  if (kept.every(matchesAnything)) {
    const why = ignored.length > 0 ? 'every field is ignored' : 'the message has no field';
    throw new UsageError(`${NAME} has nothing to compare: ${why}.`);
  }
  return kept;
}

export function toMatchMessageFile(
  this: MatcherContext,
  received: unknown,
  file: string | URL,
  options: MessageFileOptions = {},
): MatcherResult {
  const path = siteOf(this).resolve(checkValue(NAME, 'the path', file, FILE));
  const { tolerance = 0, ignore = [] } = checkOptions(NAME, options, SCHEMA);
  const ignored = [ignore].flat();
  const messages = messagesToCompare(received, ignored);
  const strictness = { ...within(tolerance), whole: true };

  const compare = (): MatcherResult => {
    const stored = withoutFields(readMessageFile(path), ignored) as object[];
    const pass = matches(stored, messages, strictness);
    const explain = (): string[] => {
      if (pass) return [`It matches ${shortPath(path)}.`];
      const isOne = stored.length === 1 && !Array.isArray(received);
      const [expected, actual] = isOne ? [stored[0], messages[0]] : [{ messages: stored }, { messages }];
      return [`It differs from ${shortPath(path)}:`, ...listMismatches(expected, actual, strictness)];
    };
    return { pass, message: () => matcherFailure(this, NAME, [...explain(), ...toleranceNote(tolerance)]) };
  };
  const content = (): string => messages.map(messageToYaml).join('');
  return matchSnapshot(this, { path, extensions: ['.yaml', '.yml'], compare, content });
}
