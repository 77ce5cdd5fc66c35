import { now } from '../../../process/clock.js';
import { fullTypeName, type Definitions, type Message } from '../../messages/definition.js';
import { installedDefinitions } from '../../messages/idl.js';
import { testNodeCycloneUri } from '../../middleware/cyclone-config.js';
import { setEnvironment, type Variables } from '../../middleware/process-environment.js';
import { joinNamespace } from '../../workspace/names.js';
import { Bindings } from './bindings.js';
import type {
  ActionClient,
  Arrival,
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
import { findMiddleware, findRclnodejs, findRos } from './installation.js';
import { loadLibrary, type Library, type LibraryNode } from './library.js';
import type { Policies } from './qos.js';
import { createActionClient, createActionServer } from './rcl-actions.js';
import { listByNode, toEndpoint, toMap, toQos } from './rcl-graph.js';

const NODE_OPTIONS = { enableRosout: false, startParameterServices: false, startTypeDescriptionService: false };
const ROS_VARIABLE = /^(?:ROS_|RMW_|AMENT_|CYCLONEDDS_|FASTRTPS_|FASTDDS_|ZENOH_)/;
const ARGUMENTS = ['launchtest', '--ros-args', '--disable-rosout-logs', '--disable-external-lib-logs'];
/** The methods of a node whose first argument is a type. */
const TYPED_CREATORS = [
  ['createPublisher', 'msg'],
  ['createSubscription', 'msg'],
  ['createClient', 'srv'],
  ['createService', 'srv'],
] as const;

/**
 * The test node, on rclnodejs. It is spun from `poll`, without the library's background thread, which
 * races with the destruction of entities and leaves promises unsettled until the next event.
 */
class RclDriver implements Driver {
  readonly name = `/launchtest_${process.pid}`;
  readonly #context: InstanceType<Library['Context']>;
  readonly #bindings: Bindings;
  readonly #node: LibraryNode;
  readonly #spun = new Set<LibraryNode>();
  /** Callbacks wait here until the spin is over, so that they are free to create and destroy entities. */
  readonly #due: (() => void)[] = [];
  #active = false;
  #rawNodes = 0;

  constructor(
    private readonly library: Library,
    root: string,
    readonly fields: Definitions,
  ) {
    this.#bindings = new Bindings(library, root, fields);
    this.#context = new library.Context();
    // It does its work at once, and is async only for generating messages. A failure shows in the next line.
    library.init(this.#context, ARGUMENTS).catch(() => {});
    this.#node = this.#createNode(this.name.slice(1));
  }

  poll(): boolean {
    this.#active = false;
    for (const node of this.#spun) if (!node.spinning) node.spinOnce(0);
    while (this.#due.length > 0) this.#due.shift()!();
    return this.#active;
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

  subscribe(topic: string, type: string, policies: Policies, onArrival: (arrival: Arrival) => void): Subscription {
    const subscription = this.#node.createSubscription(
      this.#bindings.message(type),
      topic,
      { qos: toQos(this.library, policies) },
      (message, info) => {
        const arrival = {
          message,
          id: `${info.publisherGid.toString('hex')} ${info.sourceTimestamp}`,
          time: Number(info.sourceTimestamp) / 1e9 || now(),
        };
        this.#due.push(() => onArrival(arrival));
      },
    );
    return { matched: () => subscription.publisherCount, close: () => this.#node.destroySubscription(subscription) };
  }

  advertise(topic: string, type: string, policies: Policies): Publisher {
    const publisher = this.#node.createPublisher(this.#bindings.message(type), topic, {
      qos: toQos(this.library, policies),
    });
    return {
      matched: () => publisher.subscriptionCount,
      publish: (message) => publisher.publish(message),
      close: () => this.#node.destroyPublisher(publisher),
    };
  }

  client(name: string, type: string): Client {
    const client = this.#node.createClient(this.#bindings.service(type), name);
    return {
      available: () => client.isServiceServerAvailable(),
      call: (request) => new Promise((resolve) => client.sendRequest(request, resolve)),
      close: () => this.#node.destroyClient(client),
    };
  }

  serve(name: string, type: string, answer: (request: Message) => Promise<Message | undefined>): Closable {
    let open = true;
    const service = this.#node.createService(this.#bindings.service(type), name, (request, reply) => {
      const respond = async (): Promise<void> => {
        const response = await answer(request);
        if (response && open) reply.send(response);
      };
      this.#due.push(() => void respond());
    });
    return {
      close: () => {
        open = false;
        this.#node.destroyService(service);
      },
    };
  }

  actionClient(name: string, type: string): ActionClient {
    return createActionClient(this.library, this.#node, this.#bindings.action(type), name);
  }

  serveAction(name: string, type: string, handlers: GoalHandlers): Closable {
    return createActionServer(this.library, this.#node, this.#bindings.action(type), name, handlers);
  }

  rawNode(): Closable & { node: RclNode } {
    const node = this.#createNode(`${this.name.slice(1)}_raw_${++this.#rawNodes}`);
    // Types that are given by name get fresh bindings here too.
    for (const [method, kind] of TYPED_CREATORS) {
      const create = node[method] as (...args: unknown[]) => unknown;
      const bind = (type: string): object =>
        this.#bindings[kind === 'msg' ? 'message' : 'service'](fullTypeName(type, kind));
      Object.assign(node, {
        [method]: (type: unknown, ...rest: unknown[]) =>
          create.call(node, typeof type === 'string' ? bind(type) : type, ...rest),
      });
    }
    return { node: node as unknown as RclNode, close: () => node.destroy() };
  }

  close(): void {
    this.#context.shutdown();
  }

  #createNode(name: string): LibraryNode {
    const node = new this.library.Node(name, '/', this.#context, NODE_OPTIONS);
    // rcl records an error for each wait on nothing, and later prints it.
    node.createGuardCondition(() => {});
    const { execute, destroy } = node;
    node.execute = (handles) => {
      this.#active = true;
      execute.call(node, handles);
    };
    node.destroy = () => {
      const wasAlive = this.#spun.delete(node);
      if (wasAlive) destroy.call(node);
    };
    this.#spun.add(node);
    return node;
  }
}

/** Loads rclnodejs, looking from `folders` first, and calls `use` under the ROS settings of `environment`. */
function withLibrary<T>(
  environment: Variables,
  folders: readonly string[],
  use: (library: Library, root: string) => T,
): T {
  const names = Object.keys({ ...process.env, ...environment }).filter((name) => ROS_VARIABLE.test(name));
  const restore = setEnvironment({
    ...Object.fromEntries(names.map((name) => [name, environment[name]])),
    CYCLONEDDS_URI: testNodeCycloneUri(environment.CYCLONEDDS_URI),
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
