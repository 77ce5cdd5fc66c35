import type { Launch } from '../launch/engine/launch.js';
import { GraphLog } from '../ros/evidence/graph-log.js';
import { TrafficLog } from '../ros/evidence/traffic-log.js';
import { sightings } from '../ros/messages/sightings.js';

/** Gathers what the HTML page shows of a launch besides its log. Only a run that has such a page loads it. */
export class LaunchEvidence {
  readonly #traffic: TrafficLog;
  readonly #graph: GraphLog;

  constructor(private readonly launch: Launch) {
    this.#traffic = new TrafficLog(launch);
    this.#graph = new GraphLog(launch);
    launch.provide(sightings, () => this.#traffic);
    // The nodes are all still there when the shutdown is announced.
    launch.signal.addEventListener('abort', () => this.#capture(launch.failed !== undefined || !launch.ready));
  }

  /** To be called before the teardown of what failed. */
  noteFailure(): void {
    if (this.launch.signal.aborted) this.#traffic.flush();
    else this.#capture(true);
  }

  close(): void {
    this.#traffic.close();
    this.#graph.close();
  }

  #capture(atFailure: boolean): void {
    this.#traffic.flush();
    this.#graph.look(atFailure);
  }
}
