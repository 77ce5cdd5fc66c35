// Compares two bags topic by topic. Only what each topic carries counts, and in which order: when a message was
// recorded, and so the order across topics, differs from run to run.
import { listSome } from '../../text/lists.js';
import type { Bag } from '../bags/bag.js';
import { EVERY_TIME, type StoredMessage } from '../bags/bag-file.js';
import { BagTypes } from '../bags/bag-types.js';
import type { Message } from '../messages/definition.js';
import { installedDefinitions } from '../messages/idl.js';
import { listMismatches, matches, showMessage, type Strictness } from '../messages/matching.js';
import { withoutFields } from './ignored-fields.js';

const SHOWN_MESSAGES = 3;
const SHOWN_FIELDS = 5;

export interface BagComparison {
  /** Absent for all. */
  readonly topics: readonly string[] | undefined;
  readonly ignored: readonly string[];
  readonly strictness: Strictness;
}

export async function* messagesOn(bag: Bag, topic: string): AsyncGenerator<Message> {
  const types = new BagTypes(bag, installedDefinitions(process.env));
  for await (const batch of bag.read({ topics: [topic], ...EVERY_TIME })) {
    yield* batch.map((stored: StoredMessage) => types.decode(stored));
  }
}

/** Once one side has ended, it is absent from the pairs. */
async function* pairsOf(sides: readonly AsyncGenerator<Message>[]): AsyncGenerator<(Message | undefined)[]> {
  try {
    for (;;) {
      const pair: (Message | undefined)[] = [];
      for (const side of sides) pair.push((await side.next()).value as Message | undefined);
      if (pair.every((message) => message === undefined)) return;
      yield pair;
    }
  } finally {
    for (const side of sides) await side.return(undefined);
  }
}

async function topicDifferences(bags: readonly Bag[], topic: string, how: BagComparison): Promise<string[]> {
  const lines: string[] = [];
  const counts = { expected: 0, received: 0, different: 0 };
  let firstUnpaired: unknown;
  for await (const pair of pairsOf(bags.map((bag) => messagesOn(bag, topic)))) {
    const [expected, received] = pair.map((message) => withoutFields(message, how.ignored));
    if (expected) counts.expected++;
    if (received) counts.received++;
    if (!expected || !received) firstUnpaired ??= expected ?? received;
    else if (!matches(expected, received, how.strictness) && ++counts.different <= SHOWN_MESSAGES) {
      const fields = listMismatches(expected, received, how.strictness, SHOWN_FIELDS);
      lines.push(`${topic}, message ${counts.received}:`, ...fields.map((line) => `  ${line}`));
    }
  }
  if (counts.different > SHOWN_MESSAGES) lines.push(`${topic}: ${counts.different} messages differ in all.`);
  if (counts.expected === counts.received) return lines;
  const kind = counts.received < counts.expected ? 'missing' : 'extra';
  const unpaired = `  The first that is ${kind}: ${showMessage(firstUnpaired)}`;
  return [`${topic}: expected ${counts.expected} messages, received ${counts.received}.`, unpaired, ...lines];
}

/** There are no lines if the bags agree. */
export async function bagDifferences(expected: Bag, received: Bag, how: BagComparison): Promise<string[]> {
  const typesIn = ({ topics }: Bag): Map<string, string> => new Map(topics.map(({ name, type }) => [name, type]));
  const [wanted, got] = [typesIn(expected), typesIn(received)];
  const lines: string[] = [];
  for (const topic of how.topics ?? new Set([...wanted.keys(), ...got.keys()])) {
    if (!wanted.has(topic)) {
      lines.push(`${topic} is not in the expected bag, which has ${listSome([...wanted.keys()], 10)}.`);
    } else if (!got.has(topic)) lines.push(`${topic} was expected, but was not recorded.`);
    else if (wanted.get(topic) !== got.get(topic)) {
      lines.push(`${topic}: expected ${wanted.get(topic)}, received ${got.get(topic)}.`);
    } else lines.push(...(await topicDifferences([expected, received], topic, how)));
  }
  return lines;
}
