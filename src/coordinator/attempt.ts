import { now, schedule } from '../process/clock.js';
import { describeEnding, type Ending } from '../process/ending.js';
import { escalate, type StopTimeouts } from '../process/escalate.js';
import { readTail } from '../process/log-text.js';
import { findMarked, ownStartTick } from '../process/process-table.js';
import type { Assignment, Command, FileEvent, WorkerEvent } from '../protocol/events.js';
import { caseId, FILE_CASE, launchCase, type CaseInfo, type Outcome } from '../protocol/results.js';
import { Watchdog } from './watchdog.js';
import type { WorkerProcess } from './worker-process.js';

/** For a worker to boot and compile its file, which runs none of the user's code. */
const BOOT_SECONDS = 60;
/** For a worker to exit once it is done. */
const EXIT_SECONDS = 2;
const SWEEP: StopTimeouts = { sigtermTimeout: 0.7, sigkillTimeout: 0.4 };

/** One worker's try at one file. However the worker ends, every test gets a result and no process is left. */
export class Attempt {
  readonly #unreported = new Map<string, CaseInfo>();
  readonly #watchdog: Watchdog;
  #running: { readonly info: CaseInfo; readonly since: number } | undefined;
  #launch: { readonly name: string; readonly logs: Map<string, string> } | undefined;
  #collected = false;
  #done = false;
  #overrun = 'The worker did not start.';
  #abortReason: string | undefined;
  /** Why the worker was killed, or gave up. */
  #verdict: { readonly status: 'failed' | 'error'; readonly message: string } | undefined;
  #rawOutput = '';
  #sweepTimeouts = SWEEP;

  constructor(
    private readonly worker: WorkerProcess,
    private readonly assignment: Assignment,
    private readonly emit: (event: FileEvent) => void,
  ) {
    this.#watchdog = new Watchdog(
      () => worker.send({ type: 'ping' }),
      () => {
        const interrupted =
          this.#abortReason &&
          `Interrupted, because ${this.#abortReason}. The worker was too busy to answer, and was killed.`;
        this.#verdict ??= interrupted
          ? { status: 'error', message: interrupted }
          : { status: 'failed', message: this.#overrun };
        worker.kill();
      },
    );
  }

  async run(): Promise<void> {
    const { worker, assignment } = this;
    worker.listen(
      (event) => this.#onEvent(event),
      (text) => {
        this.#rawOutput = (this.#rawOutput + text).slice(-2000);
        this.emit({ type: 'output', text });
      },
    );
    worker.send({ type: 'assign', assignment });
    if (!assignment.inspect) this.#watchdog.arm(BOOT_SECONDS);
    const ending = await worker.ended;
    this.#watchdog.disarm();
    const since = ownStartTick();
    const strays = await escalate(() => findMarked(worker.mark, since), this.#sweepTimeouts);
    worker.release();
    if (!this.#done) this.#reportLoss(ending);
    else if (strays.length > 0) {
      this.emit({
        type: 'warning',
        message: `The tests left processes behind, which launchtest ended: ${strays.slice(0, 20).join(', ')}`,
      });
    }
  }

  send(command: Command): void {
    this.worker.send(command);
    if (command.type !== 'abort') return;
    this.#abortReason = command.reason;
    this.#watchdog.arm(0);
  }

  /** Ends the worker and all its processes without ceremony. */
  kill(reason: string): void {
    this.#verdict ??= {
      status: 'error',
      message: `Interrupted, because ${reason}. There was no time for an orderly teardown, so every process was killed.`,
    };
    this.#sweepTimeouts = { sigtermTimeout: 0, sigkillTimeout: 0 };
    this.worker.kill();
  }

  #onEvent(event: WorkerEvent): void {
    switch (event.type) {
      case 'deadline':
        this.#overrun = event.overrun;
        if (this.#abortReason || !this.assignment.inspect) this.#watchdog.arm(this.#abortReason ? 0 : event.timeout);
        return;
      case 'pong':
        return this.#watchdog.answered();
      case 'crashed':
        this.#verdict ??= { status: 'error', message: `launchtest's worker failed: ${event.message}` };
        return;
      case 'done':
        this.#done = true;
        schedule(EXIT_SECONDS, () => this.worker.kill());
        return;
      default:
        this.#follow(event);
        this.emit(event);
    }
  }

  /** Keeps what is needed to finish the report without the worker. */
  #follow(event: FileEvent): void {
    if (event.type === 'collected') {
      this.#collected = true;
      for (const info of event.cases) this.#unreported.set(caseId(info), info);
    } else if (event.type === 'case-start') this.#running = { info: event.case, since: event.time };
    else if (event.type === 'case-end') {
      this.#running = undefined;
      this.#unreported.delete(caseId(event.result));
    } else if (event.type === 'launch' && event.change === 'start') {
      this.#launch = { name: event.launch, logs: new Map() };
    } else if (event.type === 'launch' && event.change === 'end') this.#launch = undefined;
    else if (event.type === 'process' && event.change === 'start') this.#launch?.logs.set(event.process, event.log);
  }

  #reportLoss(ending: Ending | Error): void {
    const death = ending instanceof Error ? `could not be started: ${ending.message}` : describeEnding(ending);
    const cause = 'A native addon may have crashed, memory may have run out, or something may have signalled it.';
    const { status, message } = this.#verdict ?? {
      status: 'error',
      message: `The worker that ran this file ${death}. ${cause}\n${this.#rawOutput}`.trimEnd(),
    };
    const launch = this.#launch;
    const info = this.#running?.info ?? (launch ? launchCase(launch.name) : FILE_CASE);
    const location = info.location ?? { file: this.assignment.file, line: 1 };
    const logs = [...(launch?.logs ?? [])]
      .slice(-4)
      .map(([process, path]) => ({ process, path, lines: readTail(path, 15) }));
    const report = (each: CaseInfo, outcome: Outcome, startedAt = now()): void =>
      this.emit({ type: 'case-end', result: { ...each, ...outcome, startedAt, duration: now() - startedAt } });

    const usage = !this.#collected && !this.#abortReason;
    report(
      info,
      { status: this.#running ? status : 'error', failures: [{ message, location, logs }], usage },
      this.#running?.since,
    );
    this.#unreported.delete(caseId(info));
    for (const each of this.#unreported.values()) {
      report(each, { status: 'not-run', reason: `not run, because ${this.#abortReason ?? 'its worker was lost'}` });
    }
    if (launch) this.emit({ type: 'launch', launch: launch.name, change: 'end', time: now() });
  }
}
