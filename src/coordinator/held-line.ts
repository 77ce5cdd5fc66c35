import type { Command, RunEvent } from '../protocol/events.js';
import { NOT_HELD, type HeldReply } from '../protocol/held.js';

/** A worker that is lost during a hold never says that it has released it. */
export function endsAnyHold(event: RunEvent): boolean {
  return event.type === 'job-end' || (event.type === 'launch' && event.change === 'end');
}

/** Takes requests to the launch that a run is holding, and brings back the replies. Give it the run's events. */
export class HeldLine {
  readonly #waiting = new Map<number, (reply: HeldReply) => void>();
  #asked = 0;
  #isHeld = false;

  constructor(private readonly send: (command: Command) => void) {}

  /** The worker checks the request. There is a reply even if the worker is lost. */
  ask(request: unknown): Promise<HeldReply> {
    if (!this.#isHeld) return Promise.resolve(NOT_HELD);
    const id = ++this.#asked;
    this.send({ type: 'ask-held', id, request });
    return new Promise((resolve) => this.#waiting.set(id, resolve));
  }

  onEvent(event: RunEvent): void {
    if (event.type === 'hold') this.#isHeld = true;
    else if (event.type === 'held-reply') this.#settle(event.id, event.reply);
    else if (endsAnyHold(event)) {
      this.#isHeld = false;
      for (const id of this.#waiting.keys()) this.#settle(id, NOT_HELD);
    }
  }

  #settle(id: number, reply: HeldReply): void {
    this.#waiting.get(id)?.(reply);
    this.#waiting.delete(id);
  }
}
