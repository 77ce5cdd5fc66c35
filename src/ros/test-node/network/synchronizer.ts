import { UsageError } from '../../../launch/input/errors.js';
import { isPlainObject } from '../../../launch/input/options.js';
import type { ReadOptions } from '../../messages/codec.js';
import type { Message } from '../../messages/definition.js';
import { fromStamp, showTime } from '../../messages/time.js';
import type { Inbox } from './inbox.js';
import type { Network } from './network.js';

interface Head {
  readonly inbox: Inbox;
  readonly stamp: bigint;
}

function stampOf(message: Message, topic: string, type: string): bigint {
  const stamp = (message.header as Message | undefined)?.stamp ?? message.stamp;
  if (isPlainObject(stamp) && 'nanosec' in stamp) return fromStamp(stamp);
  throw new UsageError(`${topic} cannot be synchronized: its type, ${type}, has neither header.stamp nor stamp.`);
}

/** Finds a message in each of several mailboxes, all with nearly one stamp. Stamps must rise on each topic. */
export class Synchronizer {
  /** The oldest message of each mailbox, so that it is decoded only once while it waits there. */
  readonly #heads = new Map<Inbox, { readonly bytes: Buffer; readonly stamp: bigint }>();
  #closest: bigint | undefined;
  #passedOver = 0;

  constructor(
    private readonly network: Network,
    private readonly inboxes: readonly Inbox[],
    private readonly slop: bigint,
  ) {}

  /** Takes messages up to the first set that fits and that `accepts` picks. Later ones stay in their mailboxes. */
  advance(accepts: (messages: unknown[]) => boolean, options: ReadOptions): unknown[] | undefined {
    for (let heads = this.#sortedHeads(); heads; heads = this.#sortedHeads()) {
      const spread = heads.at(-1)!.stamp - heads[0]!.stamp;
      if (spread < (this.#closest ?? Infinity)) this.#closest = spread;
      if (spread > this.slop) {
        // Whatever comes later on the other topics is further still from the earliest.
        heads[0]!.inbox.mailbox.discard();
        continue;
      }
      const messages = this.inboxes.map(({ mailbox }) => mailbox.take(options));
      if (accepts(messages)) return messages;
      this.#passedOver++;
    }
    return undefined;
  }

  /** Lines that each begin with a line end. */
  explain(): string {
    const topics = this.inboxes.map((inbox) => {
      const head = this.#heads.get(inbox);
      const { topic } = inbox.source;
      if (!head) return `\n${topic} had no message.${inbox.tap.explain()}`;
      return `\n${topic} got as far as the stamp ${showTime(head.stamp)}.`;
    });
    if (this.#passedOver > 0) return `\n${this.#passedOver} had the stamps, but did not match.${topics.join('')}`;
    const closest = this.#closest === undefined ? '' : `\nThe closest were ${showTime(this.#closest)} apart.`;
    return closest + topics.join('');
  }

  /** Earliest first. Nothing if a mailbox is empty. */
  #sortedHeads(): Head[] | undefined {
    const heads = this.inboxes.map((inbox) => this.#headOf(inbox));
    return heads.every((head) => head !== undefined) ? heads.sort((a, b) => Number(a.stamp - b.stamp)) : undefined;
  }

  #headOf(inbox: Inbox): Head | undefined {
    const { tap, mailbox } = inbox;
    const bytes = mailbox.oldest;
    tap.check();
    if (!bytes) return undefined;
    if (this.#heads.get(inbox)?.bytes !== bytes) {
      const message = this.network.codec.decode(tap.type!, bytes, { typedArrays: true });
      this.#heads.set(inbox, { bytes, stamp: stampOf(message, tap.topic, tap.type!) });
    }
    return { inbox, stamp: this.#heads.get(inbox)!.stamp };
  }
}
