import type { LaunchContext } from '../../launch/model/contract.js';
import { startTool, stopTool } from '../../launch/substitutions/tool.js';
import type { Child, ChildSpec, ProcessHandle } from '../../process/child.js';
import { within } from '../../process/clock.js';
import { signalName, type Ending } from '../../process/ending.js';
import { markedEnvironment } from '../../process/marks.js';
import { sendSignal } from '../../process/signals.js';
import { messageReader } from './message-reader.js';
import type { FromWarm, ToWarm } from './messages.js';

type Output = ChildSpec['onOutput'];

/** A fork that has been asked for. It prints nothing before it has been given a file. */
interface Order {
  readonly child: Promise<Child | undefined>;
  readonly sharesRos: boolean;
  readonly output: { take?: Output };
}

/** For the warm process to answer the order for a spare, at the end of the launch. */
const ANSWER_SECONDS = 1;

function endingOf(returncode: number): Ending {
  if (returncode >= 0) return { exitCode: returncode, signal: null };
  const signal = signalName(-returncode);
  return signal ? { exitCode: null, signal } : { exitCode: 128 - returncode, signal: null };
}

function tell(warm: Child, message: ToWarm): void {
  // If the write fails, Python has ended, and that is what gets acted on.
  warm.write(`${JSON.stringify(message)}\n`).catch(() => {});
}

/** It has run nothing of the user's, and would take longer to exit than it took to make. */
async function dismiss(spare: Order | undefined): Promise<void> {
  const child = await spare?.child;
  if (child?.running) sendSignal(child.pid, 'SIGKILL');
}

/** A Python that has imported `launch`, and forks for each include. Its side is python/launchtest_bridge/warm.py. */
class WarmPython {
  readonly #started: Promise<Child>;
  /** Those who wait for a fork, in order. They get nothing if the warm process refuses, or ends first. */
  readonly #asking: ((handle?: ProcessHandle) => void)[] = [];
  readonly #forks: Child[] = [];
  readonly #running = new Map<number, (ending: Ending) => void>();
  /** Held back, since a Python that is started in a fork's place would print the same again. */
  readonly #printed: Buffer[] = [];
  /** Once two includes have come, more are likely. So the next fork is made while the present one works. */
  #spare: Order | undefined;
  #includes = 0;

  constructor(
    private readonly argv: readonly string[],
    private readonly context: LaunchContext,
  ) {
    this.#started = this.#start();
  }

  /** Gives nothing if there will be no fork. Rejects with the signal's reason if the launch ends first. */
  async fork(usesRos: boolean, onOutput: Output): Promise<Child | undefined> {
    const { changes, signal, host } = this.context.launch;
    const warm = await this.#started;
    // Libraries of ROS may start threads as they load, which a fork would lack. A dry run makes no node to need them.
    const sharesRos = usesRos && host.mode !== 'run';
    let answer: { child?: Child } | undefined;
    // The request is never taken back, since the descriptors that it names must stay open until it is answered.
    void this.#obtainFork(warm, sharesRos, onOutput).then((child) => {
      answer = { child };
      changes.notify();
    });
    try {
      return (await changes.until(() => answer, { signal })).child;
    } finally {
      const isRefused = answer !== undefined && !answer.child;
      if (!isRefused) for (const bytes of this.#printed.splice(0)) onOutput('stderr', bytes);
    }
  }

  async #start(): Promise<Child> {
    const { context } = this;
    const { launch } = context;
    const readMessages = messageReader<FromWarm>(
      (message) => this.#take(message),
      (line) => this.#printed.push(Buffer.from(`${line}\n`)),
    );
    const warm = await startTool(context, this.argv, (stream, bytes) => {
      if (stream === 'stdout') readMessages(bytes);
      else this.#printed.push(Buffer.from(bytes));
    });
    void warm.exited.then((ending) => this.#lose(ending));
    // This comes before the stop of their parent. Stopped at once, they share one look at the machine's processes.
    launch.onStopped(async () => {
      await within(ANSWER_SECONDS, dismiss(this.#spare));
      await Promise.all(this.#forks.map((fork) => stopTool(launch, fork)));
    });
    const { scratchDir, mode } = launch.host;
    tell(warm, { type: 'warm-up', parent: process.pid, scratchDir, dryRun: mode !== 'run' });
    return warm;
  }

  async #obtainFork(warm: Child, sharesRos: boolean, onOutput: Output): Promise<Child | undefined> {
    let order = this.#spare;
    this.#spare = undefined;
    const lacksRos = sharesRos && !order?.sharesRos;
    if (!order || lacksRos || !(await order.child)?.running) {
      await dismiss(order);
      order = this.#order(warm, sharesRos);
    }
    order.output.take = onOutput;
    const child = await order.child;
    this.#includes++;
    const wantsSpare = this.#includes >= 2 && !this.context.launch.signal.aborted;
    if (child && wantsSpare) this.#spare ??= this.#order(warm, order.sharesRos);
    return child;
  }

  #order(warm: Child, sharesRos: boolean): Order {
    const output: Order['output'] = {};
    const child = this.#startFork(warm, sharesRos, (stream, bytes) => output.take?.(stream, bytes));
    return { child, sharesRos, output };
  }

  async #startFork(warm: Child, sharesRos: boolean, onOutput: Output): Promise<Child | undefined> {
    const { supervisor, host } = this.context.launch;
    const { cwd } = host;
    const create: ChildSpec['create'] = (stdio, mark) => {
      const streams = stdio.map((descriptor) => `/proc/${process.pid}/fd/${descriptor}`);
      return this.#ask(warm, { type: 'fork', sharesRos, streams, cwd, marks: markedEnvironment({}, mark) });
    };
    const child = await supervisor.start({ argv: this.argv, cwd, env: {}, create, onOutput }).catch(() => undefined);
    if (child) this.#forks.push(child);
    return child;
  }

  async #ask(warm: Child, request: ToWarm): Promise<ProcessHandle> {
    tell(warm, request);
    const handle = warm.running && (await new Promise<ProcessHandle | undefined>((take) => this.#asking.push(take)));
    if (!handle) throw new Error('The warm Python gives no fork.');
    return handle;
  }

  #take(message: FromWarm): void {
    if (message.type === 'refused') return this.#asking.shift()!();
    const { pid } = message;
    if (message.type === 'forked') {
      const ended = new Promise<Ending>((resolve) => this.#running.set(pid, resolve));
      this.#asking.shift()!({ pid, onExit: (listener) => void ended.then(listener) });
    } else {
      this.#running.get(pid)!(endingOf(message.returncode));
      this.#running.delete(pid);
    }
  }

  /** Nothing else could tell how the forks end, so they end with their parent. */
  #lose(ending: Ending): void {
    for (const answer of this.#asking.splice(0)) answer();
    for (const [pid, end] of this.#running) {
      sendSignal(pid, 'SIGKILL');
      end(ending);
    }
  }
}

const warmPythons = (): Map<string, WarmPython> => new Map();

/** Python and its libraries read variables as they load, so includes share one only if all of theirs are the same. */
function warmPythonFor(context: LaunchContext, argv: readonly string[]): WarmPython {
  const known = context.launch.resource(warmPythons);
  const variables = Object.entries(context.scope.environment).map((entry) => entry.join('='));
  const key = variables.sort().join('\0');
  if (!known.has(key)) known.set(key, new WarmPython(argv, context));
  return known.get(key)!;
}

/** Gives a process of the bridge: a fork, or else a new Python, which shows what is wrong. */
export async function startBridge(
  context: LaunchContext,
  argv: readonly string[],
  usesRos: boolean,
  onOutput: Output,
): Promise<Child> {
  const fork = context.launch.signal.aborted ? undefined : await warmPythonFor(context, argv).fork(usesRos, onOutput);
  return fork ?? startTool(context, argv, onOutput);
}
