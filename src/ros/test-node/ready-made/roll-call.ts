import type { LaunchedProcess } from '../../../launch/processes/launched-process.js';
import { now } from '../../../process/clock.js';
import { isNodeProcess } from '../../nodes/node-names.js';
import { joinNamespace } from '../../workspace/names.js';
import { explainNode } from '../network/graph.js';
import type { Network } from '../network/network.js';
import { canBePinged, Ping } from '../network/ping.js';

/** A node that shows no parameter services by then has none. */
export const SERVICES_SECONDS = 2;
/** A node that has not answered by then is taken for one that never spins. */
const ANSWER_SECONDS = 10;
/** Hidden nodes, those of a Python launch file itself, and those that tf2 adds to a process. */
const BYSTANDERS = /\/(?:_[^/]*|launch_ros_\d+|transform_listener_impl_\w+)$/;

/** What a process's command says about its node. The code of the node chooses what is left out. */
interface ExpectedNode {
  readonly name: string | undefined;
  readonly namespace: string | undefined;
}

/** Reads the command, since a rule among a node's own arguments comes first and so beats its `name`. */
export function expectedNode(process: LaunchedProcess): ExpectedNode | undefined {
  const command = process.identity.cmd.join(' ');
  const [, rosArguments] = /\s['"]?--ros-args\b(.*)/s.exec(command) ?? [];
  if (rosArguments === undefined && !isNodeProcess(process)) return undefined;
  const [, name] = /\s['"]?__(?:node|name):=(\w+)/.exec(rosArguments ?? '') ?? [];
  const [, namespace] = /\s['"]?__ns:=([\w/]+)/.exec(rosArguments ?? '') ?? [];
  return { name, namespace };
}

function fits(node: string, { name, namespace }: ExpectedNode): boolean {
  const cut = node.lastIndexOf('/');
  const hasName = name === undefined ? !BYSTANDERS.test(node) : node.slice(cut + 1) === name;
  return hasName && (namespace === undefined || namespace === (node.slice(0, cut) || '/'));
}

/** The fewer nodes fit a process, the sooner it gets its pick. */
function vagueness({ name, namespace }: ExpectedNode): number {
  return (name === undefined ? 2 : 0) + (namespace === undefined ? 1 : 0);
}

interface Sighting {
  readonly node: string;
  readonly since: number;
}

/** Finds a node in the graph for each process that should have one, and asks whether it has finished starting. */
export class RollCall {
  readonly #sightings = new Map<LaunchedProcess, Sighting>();
  readonly #pings = new Map<string, Ping>();

  constructor(private readonly network: Network) {}

  /** Looks at the graph. No node counts for two processes. */
  take(processes: readonly LaunchedProcess[]): void {
    const running = processes
      .filter((process) => process.life?.info.running)
      .flatMap((process) => {
        const expected = expectedNode(process);
        return expected ? { process, expected } : [];
      });
    if (running.every(({ process }) => this.#sightings.has(process))) return;
    const free = this.network.otherNodes();
    for (const { process, expected } of running.toSorted((a, b) => vagueness(a.expected) - vagueness(b.expected))) {
      const index = free.findIndex((node) => fits(node, expected));
      if (index < 0) continue;
      const node = free.splice(index, 1)[0]!;
      if (this.#sightings.get(process)?.node !== node) this.#sightings.set(process, { node, since: now() });
    }
  }

  hasSeen(process: LaunchedProcess): boolean {
    return this.#sightings.has(process);
  }

  /** A node is in the graph before its constructor has finished, and a signal may kill it until then. */
  hasStarted(process: LaunchedProcess): boolean {
    const sighting = this.#sightings.get(process);
    if (!sighting) return false;
    const { node, since } = sighting;
    if (now() - since >= ANSWER_SECONDS) return true;
    if (!this.#pings.has(node)) {
      const { network } = this;
      const hasService = network.otherNodes().includes(node) && canBePinged(network.driver, node);
      if (!hasService) return now() - since >= SERVICES_SECONDS;
      this.#pings.set(node, new Ping(network.connect(), node));
    }
    return this.#pings.get(node)!.answered();
  }

  /** Lines, each beginning with a line end, on a named node that has not been seen. */
  explain({ name, namespace = '/' }: ExpectedNode): string {
    const node = joinNamespace(namespace, name!)!;
    return explainNode(this.network, node) || `\nAnother process was given the name ${node} too, and only one has it.`;
  }

  close(): void {
    for (const ping of this.#pings.values()) ping.close();
  }
}
