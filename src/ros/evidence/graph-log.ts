import type { LaunchView } from '../../launch/model/contract.js';
import { now, schedule } from '../../process/clock.js';
import { rosNetwork } from '../test-node/network/ros-network.js';
import { readGraph } from './read-graph.js';

/** Between two looks it rests for this long, or for a multiple of what the last one took if that is more. */
const REST = { seconds: 0.5, multiple: 100 };

/** Tells the coordinator the graph when it has changed, and at a failure. It never creates the test node. */
export class GraphLog {
  #reported = '';
  #cancelLook = (): void => {};

  constructor(private readonly launch: LaunchView) {
    this.#lookAfter(REST.seconds);
  }

  look(atFailure: boolean): void {
    const network = this.launch.resource(rosNetwork);
    if (!network.isOpen) return;
    try {
      const graph = readGraph(network);
      const text = JSON.stringify(graph);
      if (text === this.#reported && !atFailure) return;
      this.#reported = text;
      this.launch.host.report({ type: 'graph', graph: { ...graph, time: now(), atFailure } });
    } catch {
      // The page does without this graph. A report must not change a verdict.
    }
  }

  close(): void {
    this.#cancelLook();
  }

  #lookAfter(seconds: number): void {
    this.#cancelLook = schedule(seconds, () => {
      const startedAt = now();
      if (this.launch.signal.aborted) return;
      this.look(false);
      this.#lookAfter(Math.max(REST.seconds, (now() - startedAt) * REST.multiple));
    });
  }
}
