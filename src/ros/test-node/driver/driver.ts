// All that launchtest needs of a ROS client library. Names are absolute, types are spelt in full, and
// messages are complete. Topics carry serialized bytes, and their callbacks run only in `poll`.
import type { Definitions, Message } from '../../messages/definition.js';
import type { Untyped } from '../../messages/typing.js';
import type { Policies } from './qos.js';

export interface Closable {
  close(): void;
}

export type Role = 'publisher' | 'subscriber';

export interface Endpoint {
  readonly id: string;
  /** Where `tellsParticipants`: the same for all the endpoints of one process, and different in its next life. */
  readonly participant: string;
  /** Absent until discovery has told which node it belongs to. */
  readonly node: string | undefined;
  readonly type: string;
  readonly policies: Policies;
}

export interface Subscription extends Closable {
  /** How many of the other side it is connected to. */
  matched(): number;
}

export interface Publisher extends Subscription {
  publish(bytes: Buffer): void;
}

export interface Client extends Closable {
  available(): boolean;
  call(request: Message): Promise<Message>;
}

/** How an action's goal ended. */
export type GoalStatus = 'succeeded' | 'canceled' | 'aborted';

export interface GoalEnding {
  readonly status: GoalStatus | 'unknown';
  readonly result: Message;
}

export interface SentGoal {
  /** Tells whether the server agreed. */
  cancel(): Promise<boolean>;
  readonly ending: Promise<GoalEnding>;
}

export interface ActionClient extends Closable {
  available(): boolean;
  /** Gives nothing if the goal is rejected. */
  send(goal: Message, onFeedback: (feedback: Message) => void): Promise<SentGoal | undefined>;
}

export interface GoalHandlers {
  accept(goal: Message): boolean;
  execute(goal: Message, feedback: (feedback: Message) => void, canceled: AbortSignal): Promise<GoalEnding>;
}

/** An rclnodejs `Node`. Its most used methods are typed here; cast it to rclnodejs's own type for the rest. */
export interface RclNode {
  name(): string;
  namespace(): string;
  getNodeNames(): string[];
  getTopicNamesAndTypes(): { name: string; types: string[] }[];
  getServiceNamesAndTypes(): { name: string; types: string[] }[];
  countPublishers(topic: string): number;
  countSubscribers(topic: string): number;
  createPublisher(
    type: string,
    topic: string,
    options?: object,
  ): { publish(message: object): void; readonly subscriptionCount: number };
  createSubscription<T = Untyped>(type: string, topic: string, callback: (message: T) => void): object;
  createSubscription<T = Untyped>(type: string, topic: string, options: object, callback: (message: T) => void): object;
}

export type NamesAndTypes = ReadonlyMap<string, readonly string[]>;

export interface Driver {
  /** The full name of its own node. */
  readonly name: string;
  readonly fields: Definitions;
  /** Whether the middleware's ids tell which endpoints share a process. Zenoh's are hashes, and do not. */
  readonly tellsParticipants: boolean;
  /** Delivers some of what has arrived, and tells whether there was anything. */
  poll(): boolean;
  /** Has `wake` called, from the event loop, whenever something has arrived. */
  onActivity(wake: () => void): void;
  nodes(): string[];
  /** Of one node in one role, or else all. */
  topics(of?: { node: string; role: Role }): NamesAndTypes;
  /** What one node serves, or else all that has a server or a client. */
  services(node?: string): NamesAndTypes;
  endpoints(topic: string, role: Role): Endpoint[];
  /** Where a service's servers reply from. Empty if the middleware does not tell. Their `type` is the middleware's. */
  servers(service: string): Endpoint[];
  /** The same for where its clients hear the replies. */
  clients(service: string): Endpoint[];
  subscribe(topic: string, type: string, policies: Policies, onArrival: (bytes: Buffer) => void): Subscription;
  advertise(topic: string, type: string, policies: Policies): Publisher;
  client(name: string, type: string): Client;
  /** A request gets no reply if `answer` gives nothing. */
  serve(name: string, type: string, answer: (request: Message) => Promise<Message | undefined>): Closable;
  actionClient(name: string, type: string): ActionClient;
  serveAction(name: string, type: string, handlers: GoalHandlers): Closable;
  /** A further node, which `poll` spins too. */
  rawNode(): Closable & { readonly node: RclNode };
  close(): Promise<void>;
}
