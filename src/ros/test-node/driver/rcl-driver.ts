import { dispenseWithTeardownOf } from '../../../process/sudden-exit.js';
import type { Definitions, Message } from '../../messages/definition.js';
import { installedDefinitions } from '../../messages/idl.js';
import { testNodeCycloneUri } from '../../middleware/cyclone-config.js';
import { testNodeFastDds } from '../../middleware/fast-dds-config.js';
import { isFastDds, isKnownMiddleware } from '../../middleware/known-middleware.js';
import { isRosVariable, setEnvironment, type Variables } from '../../middleware/process-environment.js';
import { joinNamespace } from '../../workspace/names.js';
import { Bindings } from './bindings.js';
import type {
  ActionClient,
  Client,
  Closable,
  Driver,
  Endpoint,
  GoalHandlers,
  NamesAndTypes,
  Publisher,
  RclNode,
  Role,
  Subscription,
} from './driver.js';
import { Floods } from './floods.js';
import { findMiddleware, findRclnodejs, findRos } from './installation.js';
import { loadLibrary, type Library, type LibraryEntity, type LibraryNode } from './library.js';
import type { Policies } from './qos.js';
import { RawNodes } from './raw-nodes.js';
import { createActionClient, createActionServer } from './rcl-actions.js';
import { listByNode, toEndpoint, toMap, toQos } from './rcl-graph.js';
import { Spinner } from './spinner.js';
import { TypesInUse } from './types-in-use.js';

const NODE_OPTIONS = { enableRosout: false, startParameterServices: false, startTypeDescriptionService: false };
const ARGUMENTS = ['launchtest', '--ros-args', '--disable-rosout-logs', '--disable-external-lib-logs'];

/** The test node, on rclnodejs. */
class RclDriver implements Driver {
  readonly name = `/launchtest_${process.pid}`;
  readonly #context: InstanceType<Library['Context']>;
  readonly #bindings: Bindings;
  readonly #node: LibraryNode;
  readonly #spinner: Spinner;
  readonly #rawNodes: RawNodes;
  readonly #subscriptions = new Set<LibraryEntity>();
  readonly #types = new TypesInUse();
  readonly #floods = new Floods(
    () => this.#wake(),
    () => this.#node.syncHandles(),
  );
  /** Callbacks wait here for `poll`, so that they are free to create and destroy entities. */
  readonly #due: (() => void)[] = [];
  #wake = (): void => {};
  #rawNodeCount = 0;

  constructor(
    private readonly library: Library,
    root: string,
    readonly fields: Definitions,
  ) {
    this.#bindings = new Bindings(library, root, fields);
    this.#context = new library.Context();
    // It does its work at once, and is async only for generating messages. A failure shows in the next line.
    library.init(this.#context, ARGUMENTS).catch(() => {});
    this.#node = this.#createNode('');
    if (isFastDds(this.#node.getRMWImplementationIdentifier())) dispenseWithTeardownOf('rclnodejs.node');
    this.#spinner = new Spinner(
      this.#node,
      () => this.#wake(),
      (each) => this.#floods.has(each),
    );
    // A raw node runs its own callbacks, and only counts as active here.
    this.#rawNodes = new RawNodes(this.#bindings, () => this.#due.push(() => {}));
  }

  get tellsParticipants(): boolean {
    return isKnownMiddleware(this.#node.getRMWImplementationIdentifier());
  }

  poll(): boolean {
    if (this.#due.length === 0) this.#spinner.take(this.#subscriptions);
    this.#rawNodes.spinOnce();
    const any = this.#due.length > 0;
    while (this.#due.length > 0) this.#due.shift()!();
    return any;
  }

  onActivity(wake: () => void): void {
    this.#wake = wake;
  }

  nodes(): string[] {
    return this.#node.getNodeNamesAndNamespaces().map(({ name, namespace }) => joinNamespace(namespace, name)!);
  }

  topics(of?: { node: string; role: Role }): NamesAndTypes {
    if (!of) return toMap(this.#node.getTopicNamesAndTypes());
    const list = of.role === 'publisher' ? 'getPublisherNamesAndTypesByNode' : 'getSubscriptionNamesAndTypesByNode';
    return listByNode(of.node, (...name) => this.#node[list](...name));
  }

  services(node?: string): NamesAndTypes {
    return node === undefined
      ? toMap(this.#node.getServiceNamesAndTypes())
      : listByNode(node, (...name) => this.#node.getServiceNamesAndTypesByNode(...name));
  }

  endpoints(topic: string, role: Role): Endpoint[] {
    const list = role === 'publisher' ? 'getPublishersInfoByTopic' : 'getSubscriptionsInfoByTopic';
    return this.#node[list](topic).map(toEndpoint);
  }

  servers(service: string): Endpoint[] {
    // On DDS, a service is a pair of topics.
    return this.#node.getPublishersInfoByTopic(`rr${service}Reply`, true).map(toEndpoint);
  }

  clients(service: string): Endpoint[] {
    return this.#node.getSubscriptionsInfoByTopic(`rr${service}Reply`, true).map(toEndpoint);
  }

  subscribe(topic: string, type: string, policies: Policies, onArrival: (bytes: Buffer) => void): Subscription {
    const options = { qos: toQos(this.library, policies), isRaw: true };
    const onBytes = (bytes: Buffer): void => {
      this.#due.push(() => {
        this.#floods.arrived(subscription);
        onArrival(bytes);
      });
    };
    const subscription = this.#types.add('topic', topic, type, () =>
      this.#node.createSubscription(this.#bindings.named(type), topic, options, onBytes),
    );
    this.#subscriptions.add(this.#spinner.keep(subscription));
    return {
      matched: () => subscription.publisherCount,
      close: () => {
        this.#subscriptions.delete(subscription);
        this.#floods.forget(subscription);
        this.#node.destroySubscription(subscription);
      },
    };
  }

  advertise(topic: string, type: string, policies: Policies): Publisher {
    const options = { qos: toQos(this.library, policies) };
    const publisher = this.#types.add('topic', topic, type, () =>
      this.#node.createPublisher(this.#bindings.named(type), topic, options),
    );
    return {
      matched: () => publisher.subscriptionCount,
      publish: (bytes) => {
        this.#floods.sent();
        publisher.publish(bytes);
      },
      close: () => this.#node.destroyPublisher(publisher),
    };
  }

  client(name: string, type: string): Client {
    const client = this.#types.add('service', name, type, () =>
      this.#node.createClient(this.#bindings.service(type), name),
    );
    this.#spinner.keep(client);
    return {
      available: () => client.isServiceServerAvailable(),
      call: (request) => new Promise((resolve) => client.sendRequest(request, resolve)),
      close: () => this.#node.destroyClient(client),
    };
  }

  serve(name: string, type: string, answer: (request: Message) => Promise<Message | undefined>): Closable {
    let open = true;
    const onRequest = (request: Message, reply: { send(response: Message): void }): void => {
      const respond = async (): Promise<void> => {
        const response = await answer(request);
        if (response && open) reply.send(response);
      };
      this.#due.push(() => void respond());
    };
    const service = this.#types.add('service', name, type, () =>
      this.#node.createService(this.#bindings.service(type), name, onRequest),
    );
    this.#spinner.keep(service);
    return {
      close: () => {
        open = false;
        this.#node.destroyService(service);
      },
    };
  }

  actionClient(name: string, type: string): ActionClient {
    return this.#types.add('action', name, type, () =>
      createActionClient(this.library, this.#spinner, this.#bindings.action(type), name),
    );
  }

  serveAction(name: string, type: string, handlers: GoalHandlers): Closable {
    return this.#types.add('action', name, type, () =>
      createActionServer(this.library, this.#spinner, this.#bindings.action(type), name, handlers),
    );
  }

  rawNode(): Closable & { node: RclNode } {
    const added = this.#rawNodes.add(this.#createNode(`_raw_${++this.#rawNodeCount}`));
    this.#rawNodes.keepPolling(() => this.#wake());
    return added;
  }

  async close(): Promise<void> {
    this.#rawNodes.stopPolling();
    this.#floods.close();
    await this.#spinner.stop();
    this.#context.shutdown();
  }

  #createNode(suffix: string): LibraryNode {
    return new this.library.Node(this.name.slice(1) + suffix, '/', this.#context, NODE_OPTIONS);
  }
}

/** Loads rclnodejs, looking from `folders` first, and calls `use` under the ROS settings of `environment`. */
function withLibrary<T>(
  environment: Variables,
  folders: readonly string[],
  use: (library: Library, root: string) => T,
): T {
  const names = Object.keys({ ...process.env, ...environment }).filter(
    (name) => isRosVariable(name) || name.startsWith('AMENT_'),
  );
  const restore = setEnvironment({
    ...Object.fromEntries(names.map((name) => [name, environment[name]])),
    CYCLONEDDS_URI: testNodeCycloneUri(environment.CYCLONEDDS_URI),
    ...testNodeFastDds(environment),
    RCLNODEJS_FORCE_BUILD: undefined,
  });
  try {
    findRos();
    findMiddleware();
    const { root } = findRclnodejs(folders);
    return use(loadLibrary(root), root);
  } finally {
    restore();
  }
}

/** Does the slow part of `openRclDriver`, which leaves no trace in ROS. */
export function preloadRclDriver(environment: Variables, folders: readonly string[]): void {
  withLibrary(environment, folders, () => {});
}

/** Creates the test node. */
export function openRclDriver(environment: Variables, folders: readonly string[]): Driver {
  return withLibrary(
    environment,
    folders,
    (library, root) => new RclDriver(library, root, installedDefinitions(environment)),
  );
}
