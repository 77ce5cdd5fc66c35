import { now, schedule } from '../process/clock.js';
import { describeEnding, type Ending } from '../process/ending.js';
import { escalate, killAll, type StopTimeouts } from '../process/escalate.js';
import { readTail } from '../process/log-text.js';
import { findMarked, ownStartTick, type FindProcesses } from '../process/process-table.js';
import type { Assignment, Command, FileEvent, WorkerEvent } from '../protocol/events.js';
import { caseId, FILE_CASE, launchCase, type CaseInfo, type LogTail, type Outcome } from '../protocol/results.js';
import { Watchdog } from './watchdog.js';
import type { WorkerProcess } from './worker-process.js';

/** For a worker to boot and compile its file, which runs none of the user's code. */
const BOOT_SECONDS = 60;
/** For a worker to exit once it is done. */
const EXIT_SECONDS = 2;
const SWEEP: StopTimeouts = { sigtermTimeout: 0.7, sigkillTimeout: 0.4 };

interface Verdict {
  readonly status: 'failed' | 'error';
  readonly message: string;
}

function interrupted(reason: string, consequence: string): Verdict {
  return { status: 'error', message: `Interrupted, because ${reason}. ${consequence}` };
}

/** One worker's try at one file. However the worker ends, every test gets a result and no process is left. */
export class Attempt {
  #finish!: () => void;
  /** Resolves when the worker says that it is done, or else once it has been cleared away. */
  readonly finished = new Promise<void>((resolve) => (this.#finish = resolve));
  readonly #unreported = new Map<string, CaseInfo>();
  readonly #watchdog: Watchdog;
  #running: { readonly info: CaseInfo; readonly since: number } | undefined;
  #launch: { readonly name: string; readonly logs: Map<string, string> } | undefined;
  #collected = false;
  #done = false;
  #overrun = 'The worker did not start.';
  #abortReason: string | undefined;
  /** Why the worker was killed, or gave up. */
  #verdict: Verdict | undefined;
  #rawOutput = '';
  #isOutOfTime = false;

  constructor(
    private readonly worker: WorkerProcess,
    private readonly assignment: Assignment,
    private readonly emit: (event: FileEvent) => void,
  ) {
    const ping = (): void => worker.send({ type: 'ping' });
    this.#watchdog = new Watchdog(ping, () => this.#killStuckWorker());
  }

  async run(): Promise<void> {
    const { worker, assignment } = this;
    worker.listen(
      (event) => this.#onEvent(event),
      (text) => this.#onRawOutput(text),
    );
    worker.send({ type: 'assign', assignment });
    if (!assignment.inspect) this.#watchdog.arm(BOOT_SECONDS);
    const ending = await worker.ended;
    this.#watchdog.disarm();
    const since = ownStartTick();
    const find: FindProcesses = () => findMarked(worker.mark, since);
    const strays = await (this.#isOutOfTime ? killAll(find) : escalate(find, SWEEP));
    worker.release();
    this.#finish();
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
    this.#verdict ??= interrupted(reason, 'There was no time for an orderly teardown, so every process was killed.');
    this.#isOutOfTime = true;
    this.worker.kill();
  }

  #killStuckWorker(): void {
    this.#verdict ??= this.#abortReason
      ? interrupted(this.#abortReason, 'The worker was too busy to answer, and was killed.')
      : { status: 'failed', message: this.#overrun };
    this.worker.kill();
  }

  #onRawOutput(text: string): void {
    this.#rawOutput = (this.#rawOutput + text).slice(-2000);
    this.emit({ type: 'output', text });
  }

  #onEvent(event: WorkerEvent): void {
    switch (event.type) {
      case 'deadline':
        this.#overrun = event.overrun;
        if (this.#abortReason) this.#watchdog.arm(0);
        else if (!this.assignment.inspect) this.#watchdog.arm(event.timeout);
        return;
      case 'pong':
        return this.#watchdog.answered();
      case 'crashed':
        this.#verdict ??= { status: 'error', message: `launchtest's worker failed: ${event.message}` };
        return;
      case 'done':
        this.#done = true;
        this.#finish();
        schedule(EXIT_SECONDS, () => this.worker.kill());
        return;
      default:
        this.#follow(event);
        this.emit(event);
    }
  }

  /** Keeps what is needed to finish the report without the worker. */
  #follow(event: FileEvent): void {
    switch (event.type) {
      case 'collected':
        this.#collected = true;
        for (const info of event.cases) this.#unreported.set(caseId(info), info);
        break;
      case 'case-start':
        this.#running = { info: event.case, since: event.time };
        break;
      case 'case-end':
        this.#running = undefined;
        this.#unreported.delete(caseId(event.result));
        break;
      case 'launch':
        if (event.change === 'start') this.#launch = { name: event.launch, logs: new Map() };
        if (event.change === 'end') this.#launch = undefined;
        break;
      case 'process':
        if (event.change === 'start') this.#launch?.logs.set(event.process, event.log);
        break;
    }
  }

  #reportLoss(ending: Ending | Error): void {
    const verdict = this.#verdict ?? this.#explainDeath(ending);
    const launch = this.#launch;
    const blamed = this.#running?.info ?? (launch ? launchCase(launch.name) : FILE_CASE);
    const location = blamed.location ?? { file: this.assignment.file, line: 1 };
    const outcome: Outcome = {
      status: this.#running ? verdict.status : 'error',
      failures: [{ message: verdict.message, location, logs: this.#logTails() }],
      usage: !this.#collected && !this.#abortReason,
    };
    this.#reportCase(blamed, outcome, this.#running?.since);
    this.#unreported.delete(caseId(blamed));

    const reason = `not run, because ${this.#abortReason ?? 'its worker was lost'}`;
    for (const info of this.#unreported.values()) this.#reportCase(info, { status: 'not-run', reason });
    if (launch) this.emit({ type: 'launch', launch: launch.name, change: 'end', time: now() });
  }

  #explainDeath(ending: Ending | Error): Verdict {
    const death = ending instanceof Error ? `could not be started: ${ending.message}` : describeEnding(ending);
    const cause = 'A native addon may have crashed, memory may have run out, or something may have signalled it.';
    const message = `The worker that ran this file ${death}. ${cause}\n${this.#rawOutput}`;
    return { status: 'error', message: message.trimEnd() };
  }

  #logTails(): LogTail[] {
    const logs = [...(this.#launch?.logs ?? [])];
    return logs.slice(-4).map(([process, path]) => ({ process, path, lines: readTail(path, 15) }));
  }

  #reportCase(info: CaseInfo, outcome: Outcome, startedAt = now()): void {
    this.emit({ type: 'case-end', result: { ...info, ...outcome, startedAt, duration: now() - startedAt } });
  }
}
