import { setImmediate } from 'node:timers';
import { delay } from '../../../process/clock.js';
import type { LibraryEntity, LibraryNode } from './library.js';

/** The thread is woken whenever it is needed, so this only bounds what a fault could cost. */
const WAIT_MILLISECONDS = 1000;

/**
 * Spins a node on rclnodejs's own thread, which sleeps until something arrives. It makes up for three things:
 * - While the thread waits, it holds a lock that adding or removing an entity needs. So it is woken first.
 * - It calls back outside Node's event loop, where no promise settles. So the rest happens in the next turn.
 * - It may still point to an entity that has been destroyed. So their handles are kept from the garbage collector.
 */
export class Spinner {
  readonly #interrupt: () => void;
  readonly #execute: (handles: unknown[]) => void;
  readonly #handles: object[] = [];
  #waking = false;

  /** The thread does not wait on the subscriptions that `isPolled` picks. */
  constructor(
    readonly node: LibraryNode,
    private readonly wake: () => void,
    isPolled: (subscription: object) => boolean,
  ) {
    const guard = node.createGuardCondition(() => {});
    const syncHandles = node.syncHandles.bind(node);
    this.#interrupt = () => guard.trigger();
    this.#execute = node.execute.bind(node);
    Object.defineProperty(node, 'syncHandles', {
      value() {
        const all = node._subscriptions;
        if (node.spinning) guard.trigger();
        node._subscriptions = all.filter((subscription) => !isPolled(subscription));
        syncHandles();
        node._subscriptions = all;
      },
    });
    node.execute = (handles) => this.#onReady(handles);
    node.spin(WAIT_MILLISECONDS);
  }

  /** Must be given every entity that the thread waits on. */
  keep<T extends LibraryEntity>(entity: T): T {
    this.#handles.push(entity.handle);
    return entity;
  }

  /** Takes one message from each of these subscriptions that has one, without waiting for the thread. */
  take(subscriptions: Iterable<LibraryEntity>): void {
    this.#execute(Array.from(subscriptions, ({ handle }) => handle));
  }

  /** To end the thread, rclnodejs runs the event loop inside itself, which is safe after a timer but not in I/O. */
  async stop(): Promise<void> {
    await delay(0);
    this.#interrupt();
    this.node.stop();
  }

  #onReady(handles: unknown[]): void {
    try {
      this.#execute(handles);
    } catch (error) {
      setImmediate(() => {
        throw error;
      });
    }
    if (this.#waking) return;
    this.#waking = true;
    setImmediate(() => {
      this.#waking = false;
      this.wake();
    });
  }
}
