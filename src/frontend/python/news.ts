import type { LaunchView } from '../../launch/model/contract.js';
import type { LaunchedProcess } from '../../launch/processes/launched-process.js';
import type { Conversation } from './conversation.js';
import type { NodeChange, Spawn } from './messages.js';
import { ProcessNews } from './process-news.js';

function stageOf({ finished, life, lives }: LaunchedProcess): NodeChange | undefined {
  if (finished) return life?.stopSignals.length ? 'stopped' : 'finished';
  if (life && !life.info.running) return 'died';
  return lives.length > 1 ? 'respawned' : undefined;
}

/** Keeps Python told of its own processes, and of the ends and respawns of all named nodes. */
export class News {
  readonly #own = new Map<number, ProcessNews>();
  readonly #stages: Map<LaunchedProcess, NodeChange | undefined>;
  #listening = false;

  constructor(
    private readonly launch: LaunchView,
    private readonly python: Conversation,
  ) {
    this.#stages = new Map(launch.processes.map((process) => [process, stageOf(process)]));
    void this.#until(() => {
      this.#advance();
      return launch.stopped;
    });
  }

  process(id: number | undefined): LaunchedProcess | undefined {
    return id === undefined ? undefined : this.#own.get(id)?.process;
  }

  follow({ id, listen = false }: Spawn, process: LaunchedProcess): void {
    const notify = (): void => this.launch.changes.notify();
    this.#own.set(id, new ProcessNews(id, process, this.python, listen || this.#listening, notify));
    this.#advance();
    this.python.awaitReaction();
  }

  /** Relays the output of every process. */
  listen(): void {
    this.#listening = true;
    for (const news of this.#own.values()) news.listen();
    this.#advance();
  }

  /** Resolves when Python has been told of the last exit of each of its processes. */
  allTold(): Promise<unknown> {
    return this.#until(() => [...this.#own.values()].every(({ done }) => done));
  }

  /** The news goes on through the shutdown, so the launch's signal does not end this wait. */
  #until(check: () => boolean): Promise<unknown> {
    return this.launch.changes.until(() => check() || undefined, { signal: new AbortController().signal });
  }

  #advance(): void {
    // A handler of a container's exit may load into it, and by then Python must know that it is empty.
    for (const process of this.launch.processes) this.#tellOfNode(process);
    for (const news of this.#own.values()) news.advance();
  }

  #tellOfNode(process: LaunchedProcess): void {
    const change = stageOf(process);
    if (change === undefined || change === this.#stages.get(process)) return;
    this.#stages.set(process, change);
    const node = process.aliases.find((alias) => alias.startsWith('/'));
    if (!node) return;
    this.python.tell({ type: 'node', node, process: process.name, change });
    if (change === 'respawned') this.python.awaitReaction();
  }
}
