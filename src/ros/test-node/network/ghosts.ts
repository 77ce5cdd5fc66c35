import type { LaunchView } from '../../../launch/model/contract.js';
import type { LaunchedProcess } from '../../../launch/processes/launched-process.js';
import type { Life } from '../../../launch/processes/life.js';
import { now } from '../../../process/clock.js';
import { describeEnding } from '../../../process/ending.js';
import { nodeNameOf } from '../../nodes/node-names.js';
import type { Endpoint } from '../driver/driver.js';
import type { Connection } from './connection.js';
import { Ping, pingService } from './ping.js';

/** Cyclone DDS forgets a silent participant after 10 s, and Fast DDS after 20. One that is still there is alive. */
const LEASE_SECONDS = 21;
/** Nearly every node publishes one of these, which tells the nodes of each participant. */
const COMMON_TOPICS = ['/rosout', '/parameter_events'];

type Participant = [id: string, nodes: ReadonlySet<string>];

/** A life of a process that is over. */
export interface Death {
  readonly process: LaunchedProcess;
  readonly life: Life;
}

export interface Ghost extends Death {
  readonly nodes: ReadonlySet<string>;
  readonly since: number;
  /** Such as `talker-1 exited with code 1`. */
  readonly cause: string;
  pings?: Ping[];
}

/** SIGKILL counts from when it is sent, so that the next line of the test already finds the node gone. */
export const isOver = ({ info, userSignals }: Life): boolean => !info.running || userSignals.includes('SIGKILL');

/**
 * A process that is killed says no goodbye, so its nodes stay in the graph until their lease runs out. The graph
 * does not tell whose they are. So when a process ends, all that may have been its own counts as gone until it answers.
 */
export class Ghosts {
  /** By participant. */
  readonly #ghosts = new Map<string, Ghost>();
  readonly #mourned: Set<Life>;

  /** What ended before the test node was there has left no trace in its graph. */
  constructor(
    private readonly connection: Connection,
    private readonly launch: LaunchView,
  ) {
    const ended = launch.processes.flatMap(({ lives }) => lives).filter(({ info }) => !info.running);
    this.#mourned = new Set(ended);
    launch.changes.until(() => this.#noticeEndings(), { signal: connection.signal }).catch(() => {});
  }

  /** Must be called as soon as a process ends, before its next life can join the graph. */
  #noticeEndings(): void {
    for (const process of this.launch.processes) {
      const { life } = process;
      if (!life || !isOver(life) || this.#mourned.has(life)) continue;
      this.#mourned.add(life);
      this.connection.expectChange();
      const ending = life.info.running ? ({ exitCode: null, signal: 'SIGKILL' } as const) : life.info;
      const ghost = { process, life, since: now(), cause: `${process.name} ${describeEnding(ending)}` };
      for (const [participant, nodes] of this.#suspects(process)) {
        if (!this.#ghosts.has(participant)) this.#ghosts.set(participant, { ...ghost, nodes });
      }
    }
  }

  /** Tells whether there are any. */
  present(): boolean {
    this.#noticeEndings();
    for (const [participant, ghost] of this.#ghosts) {
      const withinLease = now() - ghost.since < LEASE_SECONDS;
      if (withinLease && !this.#answered(participant, ghost)) continue;
      for (const ping of ghost.pings ?? []) ping.close();
      this.#ghosts.delete(participant);
    }
    return this.#ghosts.size > 0;
  }

  /** By participant. */
  all(): ReadonlyMap<string, Ghost> {
    this.present();
    return this.#ghosts;
  }

  livingEndpoints(endpoints: Endpoint[]): Endpoint[] {
    return this.present() ? endpoints.filter(({ participant }) => !this.#ghosts.has(participant)) : endpoints;
  }

  livingNodes(nodes: string[]): string[] {
    if (!this.present()) return nodes;
    const survivors = [...this.#participants()].filter(([participant]) => !this.#ghosts.has(participant));
    const living = new Set(survivors.flatMap(([, names]) => [...names]));
    return [...new Set(nodes)].filter((node) => living.has(node) || !this.#ghostOf(node));
  }

  /** Lines, each beginning with a line end, on those of the nodes that count as gone. */
  explain(nodes: readonly (string | undefined)[]): string {
    return [...new Set(nodes)]
      .map((node) => {
        const ghost = node && this.#ghostOf(node);
        return ghost ? `\n${node} has not answered since ${ghost.cause}.` : '';
      })
      .join('');
  }

  #ghostOf(node: string): Ghost | undefined {
    return [...this.#ghosts.values()].findLast(({ nodes }) => nodes.has(node));
  }

  #participants(): Map<string, Set<string>> {
    const { connection } = this;
    const found = new Map<string, Set<string>>();
    const publishers = COMMON_TOPICS.flatMap((topic) => connection.driver.endpoints(topic, 'publisher'));
    for (const { participant, node } of publishers) {
      if (node === undefined || connection.isOwn(node)) continue;
      const nodes = found.get(participant) ?? new Set<string>();
      found.set(participant, nodes.add(node));
    }
    return found;
  }

  #suspects(process: LaunchedProcess): Participant[] {
    // No suspect could clear itself. Zenoh, for one, drops a dead node from the graph without our help.
    if (!this.connection.driver.tellsParticipants) return [];
    const name = nodeNameOf(process);
    const named = name === undefined ? [] : this.#hostsOf(name);
    // A program that ends well has taken its nodes out of the graph, if it had any.
    const endedWell = process.life!.info.exitCode === 0;
    return named.length > 0 || endedWell ? named : this.#unclaimed();
  }

  #hostsOf(node: string): Participant[] {
    return [...this.#participants()].filter(
      ([participant, nodes]) => nodes.has(node) && !this.#ghosts.has(participant),
    );
  }

  /** Those that have no node by the name of a living process. */
  #unclaimed(): Participant[] {
    const livingNames = this.launch.processes.filter(({ life }) => life && !isOver(life)).map(nodeNameOf);
    const isClaimed = (nodes: ReadonlySet<string>): boolean => [...nodes].some((node) => livingNames.includes(node));
    const unclaimed = [...this.#participants()].filter(([, nodes]) => !isClaimed(nodes));
    // One that cannot be asked could not clear itself, so it is suspected only if no other process can own it.
    const isolated = Boolean(this.launch.host.essentialEnvironment.ROS_DOMAIN_ID);
    if (isolated && !livingNames.includes(undefined)) return unclaimed;
    return unclaimed.filter(([participant, nodes]) => this.#askable(participant, nodes).length > 0);
  }

  #askable(participant: string, nodes: ReadonlySet<string>): string[] {
    return [...nodes].filter((node) => this.#answerersFor(node).includes(participant));
  }

  /** The participants that a ping of the node reaches. */
  #answerersFor(node: string): string[] {
    return this.connection.driver.servers(pingService(node)).map(({ participant }) => participant);
  }

  /** An answer does not say whom it is from, so it counts for nothing once a later namesake could have given it. */
  #answered(participant: string, ghost: Ghost): boolean {
    ghost.pings ??= this.#askable(participant, ghost.nodes).map((node) => new Ping(this.connection, node));
    const answering = ghost.pings.filter((ping) => ping.answered());
    const wentNoLater = (other: string): boolean => (this.#ghosts.get(other)?.since ?? Infinity) <= ghost.since;
    const ownAnswer = answering.some(({ node }) => {
      const answerers = this.#answerersFor(node);
      return answerers.includes(participant) && answerers.every(wentNoLater);
    });
    for (const ping of answering) ping.close();
    ghost.pings = ghost.pings.filter((ping) => !answering.includes(ping));
    return ownAnswer;
  }
}
