import type { Coordinator } from '../coordinator/coordinator.js';
import { now } from '../process/clock.js';
import type { RunRecord } from '../report/run-record.js';
import { EXIT_CODES } from './exit-codes.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
type InterruptingSignal = (typeof SIGNALS)[number];

/** A wrapper such as npm passes on the Ctrl-C that the terminal has already sent here, within this time. */
const ECHO_SECONDS = 0.05;

/** Answers the first signal to launchtest with an orderly teardown, and a second by killing everything. */
export class Interruption {
  #first: { readonly signal: InterruptingSignal; readonly time: number } | undefined;

  constructor(
    private readonly coordinator: Pick<Coordinator, 'abort' | 'kill'>,
    private readonly record: Pick<RunRecord, 'endedAt'>,
  ) {
    for (const signal of SIGNALS) process.on(signal, () => this.#receive(signal));
  }

  /** There is none unless the run was interrupted. */
  get exitCode(): number | undefined {
    return this.#first && EXIT_CODES[this.#first.signal];
  }

  #receive(signal: InterruptingSignal): void {
    const first = this.#first;
    if (first && now() - first.time < ECHO_SECONDS) return;
    // All that is left then is to wait for whoever reads stdout.
    if (this.record.endedAt !== undefined) process.exit(this.exitCode ?? EXIT_CODES[signal]);
    if (first) return this.coordinator.kill(`launchtest received ${first.signal}, and then ${signal}`);
    this.#first = { signal, time: now() };
    this.coordinator.abort(`launchtest received ${signal}`);
  }
}
