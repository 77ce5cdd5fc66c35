import { LaunchError, messageOf } from '../../launch/input/errors.js';
import { Source } from '../../launch/input/source.js';
import type { LaunchContext } from '../../launch/model/contract.js';
import type { LaunchHost } from '../../launch/model/host.js';
import type { Child } from '../../process/child.js';
import { within } from '../../process/clock.js';
import type { Ending } from '../../process/ending.js';
import { findExecutable } from '../../process/executable.js';
import { Supervisor } from '../../process/supervisor.js';
import { Bridge } from './bridge.js';
import { bridgeCommand } from './interpreter.js';
import { pythonLogDir } from './load-request.js';
import { messageReader } from './message-reader.js';
import type { FromPython } from './messages.js';
import type { FromTests, ToTests } from './test-messages.js';
import { TestStream, type TestEvent } from './test-stream.js';

/** A real-time signal, for which no test is likely to have a use. */
const STACK_SIGNAL = 62;
const STOP_TIMEOUTS = { sigtermTimeout: 0.5, sigkillTimeout: 0.5 };

function isOfTests(message: FromPython | FromTests): message is FromTests {
  return message.type.startsWith('tests-');
}

/**
 * The Python process that runs a `launch_testing` file. It has a supervisor of its own, since it begins before
 * the launch, to list the tests, and outlives it, to run the post-shutdown tests.
 */
export class TestInterpreter {
  /** How the process ended, once all that it said has arrived. */
  ending: Ending | undefined;
  /** The reason that Python's `launch` gave for its shutdown. */
  shutdownReason: string | undefined;
  readonly #stream = new TestStream();
  readonly #supervisor: Supervisor;
  /** Messages for a bridge that is not attached yet. */
  readonly #early: FromPython[] = [];
  #child!: Child;
  #bridge: Bridge | undefined;

  /** `onNews` is called when `next` may have more to give. */
  constructor(
    private readonly host: LaunchHost,
    private readonly onNews: () => void,
  ) {
    this.#supervisor = new Supervisor(host);
  }

  /** What kept the bridge from so much as loading the file. */
  get startError(): string | undefined {
    return this.#early.flatMap((message) => (message.type === 'error' ? message.text : []))[0];
  }

  /** Starts Python, and has it load the file. */
  async start(timeout: number | undefined): Promise<void> {
    const { host } = this;
    const { file, launchArguments, environment, confinedVariables, scratchDir } = host;
    await this.#spawn();
    const command = findExecutable('launch_test', environment.PATH) ?? 'launch_test';
    const settings = { launchArguments, environment, confinedVariables, scratchDir, logDir: pythonLogDir(host) };
    this.tell({ type: 'tests-open', file, command, timeout, stackSignal: STACK_SIGNAL, ...settings });
  }

  /** From now on the launch starts and stops the processes that Python asks for. Its errors go to `onError`. */
  attach(context: LaunchContext, onError: (error: unknown) => void): void {
    const { file } = this.host;
    this.#bridge = new Bridge(this.#child, new Source('', file), file, context, onError);
    for (const message of this.#early.splice(0)) this.#bridge.receive(message);
  }

  tell(message: ToTests): void {
    // If the write fails, Python has ended, and that is what gets reported.
    this.#child.write(`${JSON.stringify(message)}\n`).catch(() => {});
  }

  next(): TestEvent | undefined {
    return this.#stream.shift();
  }

  /** Has Python print where each of its threads is, however busy it is. */
  askForStacks(): void {
    if (!this.#child.running) return;
    try {
      process.kill(this.#child.pid, STACK_SIGNAL);
    } catch {
      // It has just ended.
    }
  }

  /** Tells whether Python has exited by itself within `seconds` of being told that there is no more. */
  finish(seconds: number): Promise<boolean> {
    this.#child.closeInput();
    return within(seconds, this.#child.exited);
  }

  /** Ends Python and all that it has started itself. Gives the strays among those. */
  stop(): Promise<string[]> {
    return this.#supervisor.stop(this.#child, STOP_TIMEOUTS, () => {});
  }

  async #spawn(): Promise<void> {
    const { host } = this;
    const argv = bridgeCommand(host);
    const decoder = new TextDecoder();
    const readMessages = messageReader<FromPython | FromTests>(
      (message) => this.#take(message),
      (line) => this.#stream.addPrinted(`${line}\n`),
    );
    const onOutput = (stream: string, bytes: Buffer): void => {
      if (stream === 'stdout') readMessages(bytes);
      else this.#stream.addPrinted(decoder.decode(bytes, { stream: true }));
      this.onNews();
    };
    try {
      this.#child = await this.#supervisor.start({
        argv,
        cwd: host.cwd,
        env: host.confine(host.environment),
        onOutput,
      });
    } catch (error) {
      throw new LaunchError(`${argv[0]} could not be started: ${messageOf(error)}.`);
    }
    void this.#child.exited.then((ending) => {
      this.ending = ending;
      this.#stream.end();
      this.onNews();
    });
  }

  #take(message: FromPython | FromTests): void {
    if (isOfTests(message)) return this.#stream.addMessage(message);
    if (message.type === 'shutdown') this.shutdownReason = message.reason;
    if (this.#bridge) this.#bridge.receive(message);
    else this.#early.push(message);
  }
}
