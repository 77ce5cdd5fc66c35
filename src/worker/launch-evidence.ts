import type { Launch } from '../launch/engine/launch.js';
import type { Reading, Usage } from '../process/usage.js';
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
    launch.supervisor.meter.onReading = (tree, reading) => this.#reportUsage(tree, reading);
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
    this.launch.supervisor.meter.onReading = undefined;
  }

  #reportUsage(tree: Usage, reading: Reading): void {
    const { processes, host } = this.launch;
    const process = processes.find(({ life }) => life?.usage === tree);
    if (process) host.report({ type: 'usage', process: process.name, reading, total: process.usage });
  }

  #capture(atFailure: boolean): void {
    this.#traffic.flush();
    this.#graph.look(atFailure);
  }
}
