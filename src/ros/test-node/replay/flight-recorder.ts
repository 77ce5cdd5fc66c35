import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../../launch/input/errors.js';
import type { LaunchView } from '../../../launch/model/contract.js';
import { RollingBag } from '../../bags/rolling-bag.js';
import { rosNetwork } from '../network/ros-network.js';
import { DeferredFlush } from './deferred-flush.js';
import { TopicSet } from './topic-set.js';

const EVERY_TOPIC = { named: [], patterns: [/./], unasked: true };

/** `--record`: keeps the latest messages of all of a launch's topics. Nothing that befalls it fails the launch. */
export class FlightRecorder {
  readonly #path: string;
  readonly #writes = new DeferredFlush(() => this.#bag?.flush());
  #bag: RollingBag | undefined;
  #topics: TopicSet | undefined;

  /** A test that `hasOwnNode` counts the subscribers of its topics itself, and must not find the recorder there. */
  constructor(
    private readonly launch: LaunchView,
    private readonly mostBytes: number,
    private readonly hasOwnNode: boolean,
  ) {
    this.#path = join(launch.host.logDir, 'bag');
  }

  /** It waits for the description to be executed, which may choose the middleware and the workspace. */
  async start(): Promise<void> {
    const { launch } = this;
    const isDue = (): true | undefined => launch.idle || launch.ready || undefined;
    const hasBegun = await launch.changes.until(isDue, { signal: launch.signal }).catch(() => false);
    if (!hasBegun) return;
    this.#writes.attempt(() => {
      const network = launch.resource(rosNetwork);
      network.connect();
      const bag = new RollingBag(this.#path, this.mostBytes, launch.host.environment.ROS_DISTRO);
      this.#bag = bag;
      // It is announced now, so that it is named even if the worker is killed.
      launch.host.report({ type: 'kept-file', name: 'bag', path: this.#path });
      const choice = { ...EVERY_TOPIC, neverFirst: this.hasOwnNode };
      this.#topics = new TopicSet(network, choice, (message) => this.#writes.after(() => bag.add(message)));
    });
  }

  /** It must come before the end of the test node. */
  stop(): void {
    if (this.#topics) this.#writes.attempt(() => this.launch.resource(rosNetwork).drainAll());
    this.#topics?.close();
    this.#writes.cancel();
    this.#writes.attempt(() => this.#bag?.flush());
    this.#bag?.close();
  }

  /** Keeps the bag if the launch `hasFailed`. */
  conclude(hasFailed: boolean): void {
    const { launch } = this;
    const { error } = this.#writes;
    if (error !== undefined) launch.warn(`--record could not record: ${messageOf(error)}`);
    if (!this.#bag) return;
    if (hasFailed && !this.#bag.isEmpty) {
      for (const [topic, why] of this.#topics?.unheard ?? []) launch.warn(`--record left out ${topic}. ${why}`);
      return;
    }
    rmSync(this.#path, { recursive: true, force: true });
    launch.host.report({ type: 'dropped-file', path: this.#path });
  }
}
