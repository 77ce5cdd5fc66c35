import { HeldLine } from '../../coordinator/held-line.js';
import { now, schedule } from '../../process/clock.js';
import type { RunEvent } from '../../protocol/events.js';
import type { Holding } from '../../report/html/live-data.js';
import { renderShell } from '../../report/html/shell.js';
import type { RunRecord } from '../../report/run-record.js';
import type { FrontEnd, News } from '../front-end.js';
import type { WatchSession } from '../session.js';
import { isListOfTexts, obey } from './commands.js';
import { Refusal } from './guards.js';
import { LiveView, type Snapshot } from './live-view.js';
import { UiServer, type Site } from './server.js';

/** Between two pieces of news. Logs grow without an event, so during a run there is always news. */
const PAUSE_SECONDS = { afterChange: 0.03, duringRun: 0.25 };
/** However much there is to show, and to however many pages, the tests get this many times as long. */
const PAUSE_PER_WORK = 5;
/** A page that is reloaded is back within this time. */
const ABSENCE_SECONDS = 3;

/** Shows a session in any number of pages, and takes their commands. */
export class BrowserFrontEnd implements FrontEnd {
  readonly #view: LiveView;
  readonly #held: HeldLine;
  /** The command line's, which needs no page to be released. */
  readonly #ownHolding: Holding;
  #server!: UiServer;
  /** It is made when a page asks, and serves until the next news. */
  #snapshot: Snapshot | undefined;
  #restUntil = 0;
  #news: { readonly time: number; cancel(): void } | undefined;
  #cancelAbsence = (): void => {};

  static async start(session: WatchSession): Promise<BrowserFrontEnd> {
    const frontEnd = new BrowserFrontEnd(session);
    frontEnd.#server = await UiServer.start(frontEnd.#site());
    return frontEnd;
  }

  private constructor(private readonly session: WatchSession) {
    this.#view = new LiveView(session);
    this.#held = new HeldLine((command) => session.current?.coordinator.broadcast(command));
    this.#ownHolding = session.holding;
  }

  get address(): string {
    return this.#server.address;
  }

  onEvent(event: RunEvent, record: RunRecord): void {
    this.#held.onEvent(event);
    this.#view.onEvent(event, record);
    const isUrgent = ['hold', 'released', 'run-end'].includes(event.type);
    if (isUrgent) this.#announceIn(PAUSE_SECONDS.afterChange);
  }

  onNews(news: News): void {
    this.#view.onNews(news);
    this.#announceIn(PAUSE_SECONDS.afterChange);
  }

  close(): void {
    this.#news?.cancel();
    this.#cancelAbsence();
    this.#server.close();
  }

  #site(): Site {
    return {
      page: renderShell({ bundle: 'live-page', title: 'launchtest' }),
      calls: new Map<string, (body: unknown) => string | Promise<string>>([
        ['/state', (known) => this.#update(known)],
        ['/command', (command) => this.#obey(command)],
        ['/held', async (request) => JSON.stringify(await this.#held.ask(request))],
      ]),
      onAudience: () => this.#onAudience(),
    };
  }

  #obey(command: unknown): string {
    obey(command, this.session, this.#view.catalogue);
    this.#announceIn(PAUSE_SECONDS.afterChange);
    return '{}';
  }

  /** A `LiveUpdate`, put together from the parts' texts so that none is serialized twice. */
  #update(known: unknown): string {
    if (!isListOfTexts(known)) throw new Refusal(400, 'The request must list the parts that the page has.');
    const startedAt = now();
    this.#snapshot ??= this.#view.snapshot();
    const { state, parts } = this.#snapshot;
    const missing = parts.filter(({ key }) => !known.includes(key)).map(({ key, json }) => `"${key}":${json}`);
    const update = `{"state":${JSON.stringify(state)},"parts":{${missing.join(',')}}}`;
    this.#restUntil = Math.max(this.#restUntil, now()) + (now() - startedAt) * PAUSE_PER_WORK;
    if (parts.some(({ lacksLogs }) => lacksLogs)) this.#announceIn(PAUSE_SECONDS.afterChange);
    return update;
  }

  #announceIn(seconds: number): void {
    const time = now() + seconds;
    if (this.#news && this.#news.time <= time) return;
    this.#news?.cancel();
    this.#news = { time, cancel: schedule(seconds, () => this.#announce()) };
  }

  #announce(): void {
    this.#news = undefined;
    if (now() < this.#restUntil) return this.#announceIn(this.#restUntil - now());
    this.#snapshot = undefined;
    this.#server.announceNews();
    if (this.session.current) this.#announceIn(PAUSE_SECONDS.duringRun);
  }

  /** A hold that was chosen on a page must not keep the tests waiting for a page that is gone. */
  #onAudience(): void {
    this.#cancelAbsence();
    if (this.#server.hasAudience) return;
    this.#cancelAbsence = schedule(ABSENCE_SECONDS, () => {
      this.session.setHolding(this.#ownHolding);
      this.#announceIn(PAUSE_SECONDS.afterChange);
    });
  }
}
