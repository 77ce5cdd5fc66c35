import { RegisterEventHandler } from '../../../launch/actions/event-actions.js';
import type { LaunchEvent } from '../../../launch/events/events.js';
import { EventHandler, REACTION, type HandlerOptions, type Reaction } from '../../../launch/events/handlers.js';
import { BOOLEAN } from '../../../launch/input/options.js';
import { Action, type ActionOptions, type Entities, type EntitiesCallback } from '../../../launch/model/action.js';
import type { LaunchContext } from '../../../launch/model/contract.js';
import { checkText, describeText, type Substitutable } from '../../../launch/model/substitution.js';
import type { Message } from '../../messages/definition.js';
import { MATCHING, type Matching } from '../../messages/matching.js';
import { resolveNamespace } from '../../nodes/scoped-settings.js';
import { absoluteName } from '../../workspace/names.js';
import { Inbox, WATCH_SCHEMA, type WatchOptions } from '../network/inbox.js';
import { rosNetwork } from '../network/network.js';

/** A message has arrived on a topic that the description watches. */
export interface MessageReceived extends LaunchEvent {
  readonly name: 'message-received';
  /** The `WatchTopic`. */
  readonly action: Action;
  readonly topic: string;
  readonly message: Message;
}

/** Options of `WatchTopic`. */
export interface WatchTopicOptions extends ActionOptions, WatchOptions, HandlerOptions {
  /** Executed for each message, or with `handleOnce` for the first. */
  readonly onMessage?: Reaction<MessageReceived>;
  /** Which messages `onMessage` is for. The mailbox gets all. */
  readonly matching?: Matching;
}

/** Watches a topic from this point of the launch on, so that tests can read what was published before they began. */
export class WatchTopic extends Action<WatchTopicOptions> {
  readonly #topic: Substitutable;

  constructor(topic: Substitutable, options?: WatchTopicOptions) {
    super(options, { ...WATCH_SCHEMA, onMessage: REACTION, matching: MATCHING, handleOnce: BOOLEAN });
    this.#topic = checkText(this, 'the topic', topic);
  }

  override describe(): string {
    return describeText(this.#topic);
  }

  override children(): readonly (Entities | EntitiesCallback)[] {
    return [this.options.onMessage];
  }

  async execute(context: LaunchContext): Promise<Entities> {
    const { launch, execution } = context;
    const { type, qos, capacity, onMessage, matching, handleOnce } = this.options;
    const topic = (execution.summary = absoluteName(
      await context.perform(this.#topic),
      'topic',
      resolveNamespace(undefined, context),
    ));
    let accepts = (_message: unknown): boolean => false;
    const handler = new EventHandler({ matcher: 'message-received', entities: onMessage as Reaction, handleOnce });
    handler.matches = (event) => event.action === this && event.topic === topic && accepts(event.message);

    if (!context.dryRun) {
      const network = launch.resource(rosNetwork);
      const inbox: Inbox = new Inbox(network, { topic, type, qos, capacity }, (raw, found) => {
        // Tests read the mailbox of a topic's first watch.
        if (network.inboxes.get(topic) !== inbox) inbox.mailbox.clear();
        if (launch.signal.aborted || !onMessage || !launch.events.mayHandle('message-received')) return;
        launch.events.emit({ name: 'message-received', action: this, topic, message: network.codec.plain(found, raw) });
      });
      accepts = inbox.matcher(matching);
      if (!network.inboxes.has(topic)) network.inboxes.set(topic, inbox);
      // A type that is found only later may be one that cannot be used.
      if (onMessage) {
        network
          .within(() => (inbox.tap.check(), inbox.tap.type), Infinity, launch.signal)
          .catch((error) => launch.signal.aborted || launch.executor.fail(error, execution));
      }
    }
    return onMessage && new RegisterEventHandler(handler);
  }
}
