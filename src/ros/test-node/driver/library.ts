// The part of rclnodejs that launchtest uses. It is described here because the package may be absent.
import { createRequire, Module } from 'node:module';
import { join } from 'node:path';
import type { Message } from '../../messages/definition.js';
import type { RclNode } from './driver.js';

/** The class that rclnodejs takes for a message, service or action type. */
export type Binding = object;

type Listing = { name: string; types: string[] }[];
type Duration = { seconds: bigint; nanoseconds: number };

export interface EndpointInfo {
  readonly node_name: string;
  readonly node_namespace: string;
  readonly topic_type: string;
  readonly endpoint_gid: number[];
  readonly qos_profile: {
    depth: number;
    reliability: number;
    durability: number;
    liveliness: number;
    deadline: Duration;
    liveliness_lease_duration: Duration;
  };
}

/** A subscription, a client or the like. */
export interface LibraryEntity {
  readonly handle: object;
}

export interface LibraryNode extends Omit<RclNode, 'createPublisher' | 'createSubscription'> {
  readonly spinning: boolean;
  /** Those that the next `syncHandles` gives the thread to wait on. */
  _subscriptions: LibraryEntity[];
  spin(milliseconds: number): void;
  spinOnce(milliseconds: number): void;
  stop(): void;
  syncHandles(): void;
  execute(handles: unknown[]): void;
  destroy(): void;
  getRMWImplementationIdentifier(): string;
  getNodeNamesAndNamespaces(): { name: string; namespace: string }[];
  getPublisherNamesAndTypesByNode(name: string, namespace: string): Listing;
  getSubscriptionNamesAndTypesByNode(name: string, namespace: string): Listing;
  getServiceNamesAndTypesByNode(name: string, namespace: string): Listing;
  getPublishersInfoByTopic(topic: string, noDemangle?: boolean): EndpointInfo[];
  getSubscriptionsInfoByTopic(topic: string, noDemangle?: boolean): EndpointInfo[];
  createPublisher(
    type: Binding,
    topic: string,
    options: object,
  ): { publish(bytes: Buffer): void; readonly subscriptionCount: number };
  createSubscription(
    type: Binding,
    topic: string,
    options: object,
    callback: (bytes: Buffer) => void,
  ): LibraryEntity & { readonly publisherCount: number };
  createClient(
    type: Binding,
    name: string,
  ): LibraryEntity & {
    isServiceServerAvailable(): boolean;
    sendRequest(request: Message, callback: (response: Message) => void): void;
  };
  createService(
    type: Binding,
    name: string,
    callback: (request: Message, response: { send(response: Message): void }) => void,
  ): LibraryEntity;
  createGuardCondition(callback: () => void): { trigger(): void };
  destroyPublisher(publisher: object): void;
  destroySubscription(subscription: object): void;
  destroyClient(client: object): void;
  destroyService(service: object): void;
}

interface ClientGoal {
  readonly accepted: boolean;
  readonly status: number;
  cancelGoal(): Promise<{ goals_canceling: unknown[] }>;
  getResult(): Promise<Message>;
}

export interface ServerGoal {
  readonly request: { toPlainObject(typedArrays: boolean): Message };
  readonly isCancelRequested: boolean;
  publishFeedback(feedback: Message): void;
  succeed(): void;
  abort(): void;
  canceled(): void;
}

export interface Library {
  Context: new () => { shutdown(): void };
  Node: new (name: string, namespace: string, context: object, options: object) => LibraryNode;
  QoS: new (history: number, depth: number, reliability: number, durability: number, liveliness: number) => object;
  ActionClient: new (
    node: LibraryNode,
    type: Binding,
    name: string,
    options: object,
  ) => LibraryEntity & {
    isActionServerAvailable(): boolean;
    sendGoal(goal: Message, onFeedback: (feedback: Message) => void): Promise<ClientGoal>;
    destroy(): void;
  };
  ActionServer: new (
    node: LibraryNode,
    type: Binding,
    name: string,
    execute: (goal: ServerGoal) => Promise<Message>,
    onGoal: (goal: Message) => number,
    onAccepted: undefined,
    onCancel: (goal: ServerGoal) => number,
    options: object,
  ) => LibraryEntity & { destroy(): void };
  GoalResponse: { ACCEPT: number; REJECT: number };
  CancelResponse: { ACCEPT: number };
  init(context: object, argv: string[]): Promise<void>;
  require(type: string): Binding;
  removeSignalHandlers(): void;
}

/** They are on for the test file's sake, and reading those of rclnodejs would double the time that it takes to load. */
function withoutSourceMaps<T>(load: () => T): T {
  const wereEnabled = process.sourceMapsEnabled;
  process.setSourceMapsEnabled(false);
  try {
    return load();
  } finally {
    process.setSourceMapsEnabled(wereEnabled);
  }
}

/** rxjs is half of what rclnodejs loads, and serves one method. So it gets a stand-in that loads it on first use. */
function withRxjsDeferred<T>(require: NodeJS.Require, load: () => T): T {
  const path = require.resolve('rxjs');
  if (require.cache[path]) return load();
  const exports = new Proxy({}, { get: (_target, name) => Reflect.get(require('rxjs'), name) });
  require.cache[path] = Object.assign(new Module(path), { exports, loaded: true });
  try {
    return load();
  } finally {
    delete require.cache[path];
  }
}

/** Imports an installation that `findRclnodejs` has checked. */
export function loadLibrary(root: string): Library {
  const require = createRequire(join(root, 'index.js'));
  const load = (): Library & { default?: Library } => require('rclnodejs');
  const loaded = withoutSourceMaps(() => withRxjsDeferred(require, load));
  const library = loaded.default ?? loaded;
  // launchtest owns the signals.
  library.removeSignalHandlers();
  return library;
}
