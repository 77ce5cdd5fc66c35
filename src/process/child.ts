import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { Capture } from './capture.js';
import { pipeInput, type ChildInput } from './child-input.js';
import { now } from './clock.js';
import type { Ending, SignalName } from './ending.js';
import { explainStartFailure } from './executable.js';
import { markedEnvironment } from './marks.js';
import type { StreamName } from './output-log.js';
import type { Link, PipeSupply } from './pipe-supply.js';
import { openPseudoTerminal } from './pseudo-terminal.js';
import { TerminalInput } from './terminal-input.js';
import { TerminalKeeper } from './terminal-keeper.js';
import type { TreeUsage } from './tree-usage.js';
import type { UsageMeter } from './usage-meter.js';

/** A process that has just been made. */
export interface ProcessHandle {
  readonly pid: number;
  onExit(listener: (ending: Ending) => void): void;
}

export interface ChildSpec {
  readonly argv: readonly string[];
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
  readonly emulateTty?: boolean;
  /** Has another process make this one, as the head of a new session, with these descriptors and this mark. */
  create?(stdio: readonly number[], mark: string): Promise<ProcessHandle>;
  /** The bytes are valid only during the call. */
  onOutput(stream: StreamName, bytes: Buffer): void;
  /** Called when nothing holds the output streams any more, which may be long after the exit. */
  onOutputEnd?(): void;
}

/** What a supervisor lends to each of its children. */
export interface ChildResources {
  readonly pipes: PipeSupply;
  readonly readBuffer: Buffer;
  readonly meter: UsageMeter;
  /** Resolves when nothing in the child's tree is busy, or after a moment. */
  untilIdle(child: Child): Promise<void>;
}

const SPARE_DESCRIPTORS = 16;

/** Throws unless enough descriptors are free for launchtest to go on reading logs and stopping processes. */
function requireSpareDescriptors(): void {
  const spare: number[] = [];
  try {
    while (spare.length < SPARE_DESCRIPTORS) spare.push(openSync('/dev/null', 'r'));
  } finally {
    spare.forEach((fd) => closeSync(fd));
  }
}

function handleOf(spawned: ChildProcess): ProcessHandle {
  return {
    pid: spawned.pid!,
    onExit: (listener) =>
      spawned.once('exit', (exitCode, signal) => listener({ exitCode, signal: signal as SignalName | null })),
  };
}

/** One operating-system process, at the head of a session and process group of its own. */
export class Child {
  readonly pid: number;
  readonly startedAt = now();
  /** Resolves after all that the process itself wrote has been delivered. */
  readonly exited: Promise<Ending>;
  readonly usage: TreeUsage;
  #running = true;
  readonly #captures: Capture[];
  readonly #stdin: ChildInput;

  /** Rejects with an error that gives the cause and the remedy. */
  static async start(spec: ChildSpec, mark: string, resources: ChildResources): Promise<Child> {
    const [program = '', ...args] = spec.argv;
    const links: Link[] = [];
    let keeper: TerminalKeeper | undefined;
    try {
      requireSpareDescriptors();
      if (spec.emulateTty) {
        const keyboard = openPseudoTerminal();
        links.push(keyboard);
        keeper = await TerminalKeeper.start(keyboard.path);
      } else links.push(resources.pipes.toChild());
      const output = (): Link => (spec.emulateTty ? openPseudoTerminal() : resources.pipes.fromChild());
      links.push(output());
      links.push(output());
      const stdio = links.map((link) => link.theirs);
      const ours = links.map((link) => link.ours);
      if (spec.create) return new Child(await spec.create(stdio, mark), mark, ours, spec, resources, keeper);
      const spawned = spawn(program, args, {
        cwd: spec.cwd,
        env: markedEnvironment(spec.env, mark),
        stdio,
        detached: true,
      });
      if (spawned.pid === undefined) await once(spawned, 'spawn');
      return new Child(handleOf(spawned), mark, ours, spec, resources, keeper);
    } catch (error) {
      keeper?.dismiss();
      for (const link of links) closeSync(link.ours);
      const { code, message } = error as NodeJS.ErrnoException;
      throw new Error(explainStartFailure(code, program, spec.env.PATH, spec.cwd) ?? message, { cause: error });
    } finally {
      for (const link of links) closeSync(link.theirs);
    }
  }

  private constructor(
    handle: ProcessHandle,
    readonly mark: string,
    [stdin, ...outputs]: number[],
    spec: ChildSpec,
    { readBuffer, meter, untilIdle }: ChildResources,
    keeper: TerminalKeeper | undefined,
  ) {
    this.pid = handle.pid;
    this.usage = meter.watch(this.pid, mark);
    this.#stdin = keeper ? new TerminalInput(stdin!, keeper, readBuffer, () => untilIdle(this)) : pipeInput(stdin!);
    const onClose = (): void => {
      if (this.outputOpen) return;
      // A process that ends closes its output before Node collects it, which is the last chance to read its time.
      if (this.running) meter.look([this.usage]);
      spec.onOutputEnd?.();
    };
    this.#captures = (['stdout', 'stderr'] as const).map(
      (stream, index) => new Capture(outputs[index]!, readBuffer, (bytes) => spec.onOutput(stream, bytes), onClose),
    );
    this.exited = new Promise((resolve) => {
      handle.onExit((ending) => {
        this.#running = false;
        this.#stdin.abandon();
        for (const capture of this.#captures) capture.drain();
        resolve(ending);
      });
    });
  }

  get running(): boolean {
    return this.#running;
  }

  get outputOpen(): boolean {
    return this.#captures.some((capture) => capture.open);
  }

  write(data: string | Uint8Array): Promise<void> {
    return this.#stdin.write(data);
  }

  closeInput(): void {
    this.#stdin.end();
  }

  /** Delivers the last output and stops reading. */
  closeOutput(): void {
    for (const capture of this.#captures) capture.close();
    this.#stdin.close();
  }
}
