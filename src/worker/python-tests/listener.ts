import { TestInterpreter } from '../../frontend/python/test-interpreter.js';
import type { FromTests, TestStep } from '../../frontend/python/test-messages.js';
import type { TestEvent } from '../../frontend/python/test-stream.js';
import type { Launch } from '../../launch/engine/launch.js';
import { describeStrays } from '../../launch/processes/strays.js';
import { delay, now } from '../../process/clock.js';
import { describeEnding } from '../../process/ending.js';
import type { SourceLocation } from '../../text/source-location.js';
import type { FileRun } from '../file-run.js';

/** For Python to start and import `launch`, which runs none of the user's code. */
const BOOT_SECONDS = 60;
/** Python keeps its own deadlines. It has this much longer to tell of an overrun. */
const ANSWER_SECONDS = 3;
/** For the file's threads and `atexit` functions. */
const EXIT_SECONDS = 5;
/** How much of what Python printed last is shown if it dies. */
const PRINTED_CHARACTERS = 4000;
/** For Python to print its stacks. */
const STACK_SECONDS = 0.5;
const STACK_LINE = /^ {2}File "(.*)", line (\d+) in /gm;
const NEVER = new AbortController().signal;

/** Nothing more is to be heard from Python. */
export interface Loss {
  readonly type: 'lost';
  readonly status: 'failed' | 'error';
  readonly message: string;
  readonly location?: SourceLocation;
  /** Why the remaining tests do not run, worded to follow "because". */
  readonly reason: string;
}

/** Runs Python, passes on what it prints, and notices when it dies, falls silent or is to be interrupted. */
export class Listener {
  readonly python: TestInterpreter;
  /** What Python is doing. */
  step: Omit<TestStep, 'type'> = { subject: 'The start of Python', owner: {}, seconds: BOOT_SECONDS };
  #printed = '';
  #listed = false;
  #halted = false;

  constructor(
    private readonly run: FileRun,
    private readonly launch: Launch,
  ) {
    this.python = new TestInterpreter(launch.host, () => run.changes.notify());
  }

  start(): Promise<void> {
    return this.python.start(this.launch.host.deadlines ? this.run.assignment.timeout : undefined);
  }

  /** Gives the next message, or why there is none. */
  async next(): Promise<FromTests | Loss> {
    const { run, launch } = this;
    const allowed = launch.host.deadlines ? (this.step.seconds ?? Infinity) + ANSWER_SECONDS : Infinity;
    run.steps.announce(allowed, `${this.step.subject} kept the worker busy.`);
    let deadline = now() + allowed;
    for (;;) {
      const event = await run.changes.until(() => this.#poll(), { signal: NEVER, timeout: deadline - now() });
      if (event?.type === 'printed') this.#print(event.text);
      else if (event) return this.#note(event);
      if (event && now() < deadline) continue;
      // The processes that are being stopped have deadlines of their own.
      const isStopping = launch.signal.aborted && launch.processes.some(({ finished }) => !finished);
      if (!isStopping) return this.#silence();
      deadline = now() + allowed;
    }
  }

  /** Lets Python go on after a failure, which may have halted the run. */
  proceed(): void {
    this.#passOnHalt();
    this.python.tell({ type: 'tests-proceed' });
  }

  /** Gives Python the time to exit, and warns if it does not do so cleanly. */
  async awaitExit(): Promise<void> {
    const { python, run } = this;
    const warn = (message: string): void => run.send({ type: 'warning', message });
    if (!(await python.finish(EXIT_SECONDS))) {
      warn(`Python was stopped, since a thread of the file was still busy ${EXIT_SECONDS} s after the last test.`);
    } else if (python.ending?.exitCode !== 0) warn(`Python ${describeEnding(python.ending!)} after the last test.`);
  }

  /** Ends Python, and the processes that the tests have started themselves. */
  async stop(): Promise<void> {
    const hadExited = this.python.ending !== undefined;
    const strays = await this.python.stop();
    if (!hadExited) return;
    const printed = this.#takePrinted();
    if (printed) this.#print(printed);
    if (strays.length > 0) this.run.send({ type: 'warning', message: describeStrays('The test file', strays) });
  }

  #poll(): TestEvent | Loss | undefined {
    const { python, run } = this;
    this.#passOnHalt();
    const { abortError, haltReason } = run;
    if (abortError) return { type: 'lost', status: 'error', message: abortError.message, reason: haltReason! };
    return python.next() ?? (python.ending && this.#death());
  }

  #passOnHalt(): void {
    if (this.#halted || !this.#listed || !this.run.haltReason) return;
    this.#halted = true;
    this.python.tell({ type: 'tests-halt' });
  }

  #note(event: FromTests | Loss): FromTests | Loss {
    const seconds = this.run.assignment.timeout;
    if (event.type === 'tests-step') this.step = event;
    if (event.type === 'tests-stopping') this.step = { subject: 'The shutdown of the launch', owner: {}, seconds };
    this.#listed ||= event.type === 'tests-listed';
    return event;
  }

  #print(text: string): void {
    this.#printed = `${this.#printed}${text}`.slice(-PRINTED_CHARACTERS);
    if (this.run.assignment.mode === 'run') this.run.send({ type: 'output', text });
  }

  #death(): Loss {
    const reason = `Python ${describeEnding(this.python.ending!)}`;
    const message = this.python.startError ?? `${this.step.subject} did not finish: ${reason}.\n${this.#printed}`;
    return {
      type: 'lost',
      status: 'error',
      message: message.trimEnd(),
      reason,
      location: this.#placeIn(this.#printed),
    };
  }

  /** The innermost line of the test file in the stacks that Python's faulthandler has printed. */
  #placeIn(stacks: string): SourceLocation | undefined {
    const { file } = this.run.assignment;
    const frame = [...stacks.matchAll(STACK_LINE)].find(([, path]) => path === file);
    return frame && { file, line: Number(frame[2]) };
  }

  #takePrinted(): string {
    let text = '';
    for (let event = this.python.next(); event; event = this.python.next()) {
      if (event.type === 'printed') text += event.text;
    }
    return text;
  }

  async #silence(): Promise<Loss> {
    this.python.askForStacks();
    await delay(STACK_SECONDS);
    const location = this.#placeIn(this.#takePrinted());
    const { subject, seconds } = this.step;
    const message =
      `${subject} did not finish within ${seconds} s, and Python had to be killed. ` +
      'Look for an endless loop or a blocking call.\n' +
      'launch_testing has no such deadline. If it needs longer, set --timeout.';
    return { type: 'lost', status: 'failed', message, location, reason: 'Python was stuck, and was killed' };
  }
}
