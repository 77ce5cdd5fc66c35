import { schedule } from '../../../process/clock.js';
import { fullTypeName } from '../../messages/definition.js';
import type { Bindings } from './bindings.js';
import type { Closable, RclNode } from './driver.js';
import type { LibraryNode } from './library.js';

/** The methods of a node whose first argument is a type. */
const TYPED_CREATORS = [
  ['createPublisher', 'msg'],
  ['createSubscription', 'msg'],
  ['createClient', 'srv'],
  ['createService', 'srv'],
] as const;

const POLL_SECONDS = 0.002;

/** The nodes that tests get as `ros.node`. Tests add to them at will, so they are polled and have no thread. */
export class RawNodes {
  readonly #nodes = new Set<LibraryNode>();
  #cancelPoll: (() => void) | undefined;

  constructor(
    private readonly bindings: Bindings,
    private readonly onActivity: () => void,
  ) {}

  add(node: LibraryNode): Closable & { node: RclNode } {
    // rcl records an error for each wait on nothing, and later prints it.
    node.createGuardCondition(() => {});
    // Types that are given by name get fresh bindings here too.
    for (const [method, kind] of TYPED_CREATORS) {
      const create = node[method] as (...args: unknown[]) => unknown;
      const bind = (type: string): object =>
        this.bindings[kind === 'msg' ? 'message' : 'service'](fullTypeName(type, kind));
      Object.assign(node, {
        [method]: (type: unknown, ...rest: unknown[]) =>
          create.call(node, typeof type === 'string' ? bind(type) : type, ...rest),
      });
    }
    const { execute, destroy } = node;
    node.execute = (handles) => {
      this.onActivity();
      execute.call(node, handles);
    };
    node.destroy = () => {
      const wasAlive = this.#nodes.delete(node);
      if (wasAlive) destroy.call(node);
    };
    this.#nodes.add(node);
    return { node: node as unknown as RclNode, close: () => node.destroy() };
  }

  spinOnce(): void {
    for (const node of this.#nodes) if (!node.spinning) node.spinOnce(0);
  }

  /** Calls `poll` again and again, for as long as there are nodes. */
  keepPolling(poll: () => void): void {
    this.stopPolling();
    if (this.#nodes.size === 0) return;
    this.#cancelPoll = schedule(POLL_SECONDS, () => {
      this.keepPolling(poll);
      poll();
    });
  }

  stopPolling(): void {
    this.#cancelPoll?.();
  }
}
