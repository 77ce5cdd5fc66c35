import { RegisterEventHandler } from '../../../launch/actions/event-actions.js';
import { EventHandler, REACTION, type HandlerOptions, type Reaction } from '../../../launch/events/handlers.js';
import { BOOLEAN } from '../../../launch/input/options.js';
import { Action, type ActionOptions, type Entities, type EntitiesCallback } from '../../../launch/model/action.js';
import type { LaunchContext, LaunchEvent, Substitutable } from '../../../launch/model/contract.js';
import { checkText, describeText } from '../../../launch/model/substitution.js';
import { MATCHING, type Matching } from '../../messages/matching.js';
import { withTypeOf, type TypedName } from '../../messages/typed-names.js';
import type { ForPicking } from '../../messages/typed-options.js';
import type { Key, Received, Untyped } from '../../messages/typing.js';
import { resolveNamespace } from '../../nodes/scoped-settings.js';
import { absoluteName } from '../../workspace/names.js';
import { Inbox, WATCH_SCHEMA, watchedTopics, type WatchOptions } from '../network/inbox.js';
import { rosNetwork } from '../network/ros-network.js';

/** A message has arrived on a topic that the description watches. */
export interface MessageReceived<T = Untyped> extends LaunchEvent {
  readonly name: 'message-received';
  /** The `WatchTopic`. */
  readonly action: Action;
  readonly topic: string;
  readonly message: T;
}

/** Options of `WatchTopic`. */
export interface WatchTopicOptions<T = Untyped> extends ActionOptions, WatchOptions, HandlerOptions {
  /** Executed for each message, or with `handleOnce` for the first. */
  readonly onMessage?: Reaction<MessageReceived<T>>;
  /** Which messages `onMessage` is for. The mailbox gets all. */
  readonly matching?: Matching;
}

/** Reacts to the messages that `accepts` picks. */
class OnMessage extends EventHandler {
  constructor(
    { onMessage, handleOnce }: WatchTopicOptions,
    private readonly accepts: (event: MessageReceived) => boolean,
  ) {
    super({ matcher: 'message-received', entities: onMessage as Reaction, handleOnce });
  }

  /** @internal */
  override matches(event: LaunchEvent, context: LaunchContext): boolean {
    return super.matches(event, context) && this.accepts(event as MessageReceived);
  }

  override describe(): string {
    return "on 'message-received'";
  }
}

/** Watches a topic from this point of the launch on, so that tests can read what was published before they began. */
export class WatchTopic<
  Type extends string = string,
  Typed extends boolean = boolean,
> extends Action<WatchTopicOptions> {
  readonly #topic: Substitutable;

  constructor(
    topic: Substitutable | TypedName<'topic', Type>,
    options?: ForPicking<WatchTopicOptions<Received<Key<Type>, Untyped, Typed>>, Untyped, Type, Typed>,
  ) {
    super(withTypeOf<WatchTopicOptions>(topic, options), {
      ...WATCH_SCHEMA,
      onMessage: REACTION,
      matching: MATCHING,
      handleOnce: BOOLEAN,
    });
    this.#topic = checkText(this, 'the topic', topic);
  }

  override describe(): string {
    return describeText(this.#topic);
  }

  override children(): readonly (Entities | EntitiesCallback)[] {
    return [this.options.onMessage];
  }

  async execute(context: LaunchContext): Promise<Entities> {
    const { onMessage, matching } = this.options;
    const topic = absoluteName(await context.perform(this.#topic), 'topic', resolveNamespace(undefined, context));
    context.execution.summary = topic;
    const accepts = context.dryRun ? undefined : this.#watch(topic, context).matcher(matching);
    if (!onMessage) return undefined;
    const isOwn = (event: MessageReceived): boolean => event.action === this && event.topic === topic;
    return new RegisterEventHandler(new OnMessage(this.options, (event) => isOwn(event) && accepts!(event.message)));
  }

  #watch(topic: string, context: LaunchContext): Inbox {
    const { launch } = context;
    const { type, qos, capacity, typedArrays, onMessage } = this.options;
    const network = launch.resource(rosNetwork);
    const watched = launch.resource(watchedTopics);
    const inbox: Inbox = new Inbox(network, { topic, type, qos, capacity, typedArrays }, (bytes, found) => {
      // Tests read the mailbox of a topic's first watch.
      if (watched.get(topic) !== inbox) inbox.mailbox.clear();
      if (launch.signal.aborted || !onMessage || !launch.mayHandle('message-received')) return;
      const message = network.codec.decode(found, bytes, { typedArrays });
      context.emitEvent({ name: 'message-received', action: this, topic, message });
    });
    if (!watched.has(topic)) watched.set(topic, inbox);
    // A type that is found only later may be one that cannot be used.
    const usableType = (): string | undefined => {
      inbox.tap.check();
      return inbox.tap.type;
    };
    if (onMessage) {
      network.within(usableType, Infinity, launch.signal).catch((error) => {
        if (!launch.signal.aborted) context.fail(error);
      });
    }
    return inbox;
  }
}
