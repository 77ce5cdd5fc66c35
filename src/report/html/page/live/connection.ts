import type { HeldReply, HeldRequest } from '../../../../protocol/held.js';
import type { LiveCommand, LiveState, LiveUpdate, Part } from '../../live-data.js';

interface ConnectionListener {
  onState(state: LiveState, parts: ReadonlyMap<string, Part>): void;
  /** launchtest cannot be reached. If it can again, a state follows. */
  onLost(): void;
}

/** The reader gets at least as long to click and scroll as the page took to draw. */
const PAUSE_PER_DRAWING = 1;

/** The page's line to launchtest. It fetches the state when there is news, and never more than one at a time. */
export class Connection {
  #parts = new Map<string, Part>();
  #hasNews = false;
  #isFetching = false;

  constructor(private readonly listener: ConnectionListener) {
    const news = new EventSource(this.#urlOf('/news'));
    news.onmessage = () => void this.#catchUp();
    news.onerror = () => listener.onLost();
  }

  /** Rejects with launchtest's reason if that refuses. */
  async command(command: LiveCommand): Promise<void> {
    await this.#call('/command', command);
  }

  askHeld(request: HeldRequest): Promise<HeldReply> {
    return this.#call<HeldReply>('/held', request).catch((error: Error) => ({ error: error.message }));
  }

  /** The token is in the page's own address. A cookie would also go to every other server on this machine. */
  #urlOf(path: string): string {
    return path + location.search;
  }

  async #call<Answer>(path: string, body: unknown): Promise<Answer> {
    const response = await fetch(this.#urlOf(path), { method: 'POST', body: JSON.stringify(body) });
    if (!response.ok) throw new Error(await response.text());
    return (await response.json()) as Answer;
  }

  async #catchUp(): Promise<void> {
    this.#hasNews = true;
    if (this.#isFetching) return;
    this.#isFetching = true;
    try {
      while (this.#hasNews) {
        this.#hasNews = false;
        await this.#fetchState();
      }
    } finally {
      this.#isFetching = false;
    }
  }

  async #fetchState(): Promise<void> {
    const update = await this.#call<LiveUpdate>('/state', [...this.#parts.keys()]).catch(() => undefined);
    if (!update) return this.listener.onLost();
    const keys = update.state.files.flatMap(({ parts }) => parts);
    this.#parts = new Map(keys.map((key) => [key, this.#parts.get(key) ?? update.parts[key]!]));
    const startedAt = performance.now();
    this.listener.onState(update.state, this.#parts);
    await new Promise((resolve) => setTimeout(resolve, (performance.now() - startedAt) * PAUSE_PER_DRAWING));
  }
}
