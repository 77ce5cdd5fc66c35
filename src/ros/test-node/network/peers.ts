import type { LaunchView } from '../../../launch/model/contract.js';
import type { LaunchedProcess } from '../../../launch/processes/launched-process.js';
import type { Life } from '../../../launch/processes/life.js';
import { now } from '../../../process/clock.js';
import { isNodeProcess, nodeNameOf } from '../../nodes/node-names.js';
import type { Endpoint } from '../driver/driver.js';
import { isOver, type Death, type Ghost, type Ghosts } from './ghosts.js';

/** A node that is only suspected of being dead gets this long to answer. */
const ANSWER_SECONDS = 1;
/** Unless a process failed by itself, the test may expect another node to take over from it. */
const TAKEOVER_SECONDS = 2;

/** Gives a death once the other side of a wait has died, so that it cannot succeed. `who` is such as `its server`. */
export type OtherSide = () => (Death & { readonly who: string }) | undefined;

/** What is needed to tell the living from the dead. */
interface Neighbourhood {
  readonly launch: LaunchView;
  readonly ghosts: Ghosts;
  otherNodes(): string[];
}

interface Peer {
  readonly node: string | undefined;
  readonly firstSeen: number;
  readonly lastSeen: number;
}

const isRunning = ({ life }: LaunchedProcess): boolean => life !== undefined && !isOver(life);

function failedByItself({ info, stopSignals, userSignals }: Life): boolean {
  return info.exitCode !== 0 && stopSignals.length + userSignals.length === 0;
}

function deathsIn({ processes }: LaunchView): Death[] {
  const lives = processes.flatMap((process) => process.lives.map((life) => ({ process, life })));
  return lives.filter(({ life }) => !life.info.running);
}

function anyStartedAfter({ info }: Life, { processes }: LaunchView): boolean {
  return processes.some((other) => isRunning(other) && other.life!.info.startedAt > info.endedAt!);
}

/** Every node that the launch is running shows in the graph, so none is still starting. */
export function allNodesShow(around: Neighbourhood): boolean {
  const running = around.launch.processes.filter((process) => isRunning(process) && isNodeProcess(process));
  return around.otherNodes().length >= running.length;
}

/** When a process with no name ends, living nodes count as ghosts too until they answer, and a busy one is late. */
function isSurelyDead(ghost: Ghost, around: Neighbourhood): boolean {
  const name = nodeNameOf(ghost.process);
  if (name !== undefined && ghost.nodes.has(name)) return true;
  const suspects = [...around.ghosts.all().values()].filter(({ life }) => life === ghost.life);
  if (suspects.length > 1 || now() - ghost.since < ANSWER_SECONDS) return false;
  if (isNodeProcess(ghost.process)) return allNodesShow(around);
  return around.launch.processes.filter(isRunning).every((process) => nodeNameOf(process) !== undefined);
}

/** Something may yet come that has not shown in the graph so far. */
function mayBeReplaced({ process, life }: Death, around: Neighbourhood): boolean {
  const { launch } = around;
  if (!process.finished || launch.expectsProcesses) return true;
  if (anyStartedAfter(life, launch) || !allNodesShow(around)) return true;
  return !failedByItself(life) && now() - life.info.endedAt! < TAKEOVER_SECONDS;
}

/** The side of a wait for one node, which is dead once the launch's process of that name has ended for good. */
export function namedNode(node: string, around: Neighbourhood): OtherSide {
  const { launch } = around;
  return () => {
    const namesakes = launch.processes.filter((process) => nodeNameOf(process) === node);
    const process = namesakes.at(-1);
    if (!process?.life || namesakes.some(({ finished }) => !finished)) return undefined;
    // A program with no name may bring a node of that name, too.
    const mayCome = launch.expectsProcesses || anyStartedAfter(process.life, launch);
    if (mayCome || around.otherNodes().includes(node)) return undefined;
    return { process, life: process.life, who: 'its process' };
  };
}

/**
 * The publishers of a topic, the servers of a service or the like. They are remembered, since one that shuts down
 * leaves no trace in the graph.
 */
export class Peers {
  readonly #seen = new Map<string, Peer>();

  /** `role` is such as `server`. The endpoints of the node `ignored` do not count. */
  constructor(
    private readonly around: Neighbourhood,
    private readonly role: string,
    private readonly list: () => Endpoint[],
    private readonly ignored?: string,
  ) {}

  /** Gives those that the graph shows now. */
  look(): Endpoint[] {
    const endpoints = this.list();
    const lastSeen = now();
    for (const { participant, node } of endpoints) {
      if (node !== undefined && node === this.ignored) continue;
      const earlier = this.#seen.get(participant);
      this.#seen.set(participant, { node: node ?? earlier?.node, firstSeen: earlier?.firstSeen ?? lastSeen, lastSeen });
    }
    return endpoints;
  }

  /** For a wait that any of them, or a newcomer, can satisfy. */
  any(): OtherSide {
    return () => {
      const deaths = this.#deathsOf(() => [...this.#seen.keys()]);
      if (deaths.some((death) => mayBeReplaced(death, this.around))) return undefined;
      return this.#lastOf(deaths);
    };
  }

  /** For a wait for one to appear, which is how a test waits for a replacement of one that it has ended. */
  afterFailure(): OtherSide {
    const any = this.any();
    return () => {
      const death = any();
      return death && failedByItself(death.life) ? death : undefined;
    };
  }

  /** For the answer to a request that is sent now. No newcomer gets that request, not even a server's next life. */
  present(): OtherSide {
    const asked = this.around.ghosts.livingEndpoints(this.look()).map(({ participant }) => participant);
    return () => this.#lastOf(this.#deathsOf(() => asked));
  }

  #lastOf(deaths: readonly Death[]): ReturnType<OtherSide> {
    const last = deaths.toSorted((a, b) => a.life.info.endedAt! - b.life.info.endedAt!).at(-1);
    return last && { ...last, who: `its ${this.role}` };
  }

  /** The deaths among the participants, or none if any of them may be alive. */
  #deathsOf(participants: () => readonly string[]): Death[] {
    const all = deathsIn(this.around.launch);
    if (all.length === 0) return [];
    const shown = this.look().map(({ participant }) => participant);
    const deaths: Death[] = [];
    for (const participant of participants().filter((each) => this.#seen.has(each))) {
      const isShown = shown.includes(participant);
      const death = isShown ? this.#deathOfGhost(participant) : this.#deathOfAbsent(participant, all);
      if (death) deaths.push(death);
      else if (isShown) return [];
    }
    return deaths;
  }

  #deathOfGhost(participant: string): Death | undefined {
    const ghost = this.around.ghosts.all().get(participant);
    return ghost && !ghost.life.info.running && isSurelyDead(ghost, this.around) ? ghost : undefined;
  }

  /** It has left the graph, which may as well be because it closed its end. */
  #deathOfAbsent(participant: string, all: readonly Death[]): Death | undefined {
    const { node, firstSeen, lastSeen } = this.#seen.get(participant)!;
    // The graph shows a node for a moment after its process has ended.
    const inTime = ({ info }: Life): boolean =>
      info.startedAt <= firstSeen && info.endedAt! >= lastSeen - ANSWER_SECONDS;
    const candidates = all.filter(({ life }) => inTime(life));
    const named = candidates.find(({ process }) => node !== undefined && nodeNameOf(process) === node);
    if (named || node === undefined || this.around.otherNodes().includes(node)) return named;
    const likely = candidates.filter(({ process, life }) => isNodeProcess(process) || life.info.exitCode !== 0);
    return likely.length === 1 ? likely[0] : undefined;
  }
}
