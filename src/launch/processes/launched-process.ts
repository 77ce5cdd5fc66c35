import { join } from 'node:path';
import { now } from '../../process/clock.js';
import { endingSignal, isCrashSignal, returnCode, type Ending, type SignalName } from '../../process/ending.js';
import { OutputLog, type StreamName } from '../../process/output-log.js';
import { totalUsage, type Usage } from '../../process/usage.js';
import type { FileEvent, ProcessChange } from '../../protocol/events.js';
import { LaunchError, messageOf } from '../input/errors.js';
import { LineRelay } from '../output/line-relay.js';
import { Life } from './life.js';

/** How to act on a process. Whoever starts the process provides it. */
export interface ProcessControl {
  /** Ends the process and its tree for good, and resolves when they are gone. */
  stop(): Promise<void>;
  /** Ends the present life, if it has not ended, and resolves when the next has begun. */
  restart(): Promise<void>;
  /** Resolves when every process that it is for has the signal. */
  signal(name: SignalName): Promise<void>;
  write(data: string | Uint8Array, end: boolean): Promise<void>;
}

export interface ProcessIdentity {
  /** The name without its number. */
  readonly baseName: string;
  /** Other names that select it exactly, such as a node's. */
  readonly aliases?: readonly string[];
  readonly cmd: readonly string[];
  readonly cwd: string;
  /** Show its output in the terminal. */
  readonly echo?: boolean;
  /** A shell or a prefix runs it, and may report its death by signal n as exit code 128 + n. */
  readonly wrapped?: boolean;
  readonly emulateTty?: boolean;
  readonly mayCrash?: boolean;
}

/** A process's place in its launch, and all that its record does to that launch. */
interface ProcessPlace {
  readonly name: string;
  /** The action that launches it, then those around that one. */
  readonly actions: readonly object[];
  /** What the action resolved to, as `--print-launch` shows it. */
  readonly details: Readonly<Record<string, unknown>>;
  /** The processes that it waited for, which are stopped after it. */
  readonly dependencies: ReadonlySet<LaunchedProcess>;
  /** The processes of the same action that had ended for good when this one was launched. */
  readonly replaces: readonly LaunchedProcess[];
  readonly logDir: string;
  readonly verbose: boolean;
  report(event: FileEvent): void;
  /** Wakes the launch's waits. */
  notify(): void;
  mayHandle(name: string): boolean;
  emit(event: { readonly name: string; readonly [field: string]: unknown }): void;
  /** Makes the launch count as failed, with the action's place in the error, but lets it go on. */
  blame(error: LaunchError): void;
  /** Ends the launch. */
  fail(error: LaunchError): void;
  /** Called once, when the process has ended for good. */
  complete(): void;
}

/** The record of one process of a launch, through all its lives. Whoever runs the process tells it what happens. */
export class LaunchedProcess {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly log: OutputLog;
  readonly lives: Life[] = [];
  /** The lives that ended in a crash before the shutdown, whether or not that is allowed. */
  readonly crashes: Life[] = [];
  control: ProcessControl | undefined;
  readonly #relays: Partial<Record<StreamName, LineRelay>> = {};
  readonly #holds = new Set<object>();
  #conditionHeld = false;
  #finished = false;
  /** It has finished once, though it may have been restarted since. */
  #completed = false;
  /** Something still holds its output streams, perhaps a child that outlived it. */
  #outputOpen = false;
  #usedStdout = false;
  #logFailed = false;

  constructor(
    readonly identity: ProcessIdentity,
    readonly place: ProcessPlace,
  ) {
    this.name = place.name;
    this.aliases = [identity.baseName, ...(identity.aliases ?? [])];
    const fileName = this.name.replace(/[^\p{L}\p{N}_.-]/gu, '_').slice(-60);
    try {
      this.log = new OutputLog(join(place.logDir, `${fileName}.log`));
    } catch (error) {
      throw this.#logError(error);
    }
  }

  get action(): object {
    return this.place.actions[0]!;
  }

  /** Its `ready` condition has held, and nothing more is being done to set it up. */
  get ready(): boolean {
    return this.#conditionHeld && this.#holds.size === 0;
  }

  /** It has ended, and will not start again by itself. */
  get finished(): boolean {
    return this.#finished;
  }

  get usedStdout(): boolean {
    return this.#usedStdout;
  }

  /** The latest life. There is none if the process could not be started. */
  get life(): Life | undefined {
    return this.lives.at(-1);
  }

  /**
   * It can print no more. A child that it left behind counts if it ended well, as a daemon's starter does, or was
   * signalled by the test, since a wrapper may end while the program under it is still saving.
   */
  get silenced(): boolean {
    const { life } = this;
    const childrenCount = life !== undefined && (life.info.exitCode === 0 || life.userSignals.length > 0);
    return this.finished && !(this.#outputOpen && childrenCount);
  }

  /** How the latest life ended, worded to follow the name. */
  get fate(): string {
    return this.life?.fate ?? 'could not be started';
  }

  /** Of all its lives, as of the last look. */
  get usage(): Usage {
    return totalUsage(this.lives.flatMap(({ usage }) => usage ?? []));
  }

  began(pid: number, usage?: Usage): void {
    const { cmd, cwd } = this.identity;
    const restarts = this.lives.length;
    this.#finished = false;
    if (restarts > 0) this.#append('restart', Buffer.alloc(0));
    this.lives.push(new Life({ name: this.name, cmd, cwd, pid, restarts, logFile: this.log.path }, usage));
    this.#outputOpen = true;
    this.#report({ change: 'start', pid, cmd, log: this.log.path, restarts });
    this.#emit('process-started', {});
    this.place.notify();
  }

  wrote(stream: StreamName, bytes: Buffer): void {
    this.#append(stream, bytes);
    this.#usedStdout ||= stream === 'stdout';
    const { place } = this;
    const echo = place.verbose || this.identity.echo;
    if (echo || place.mayHandle('process-io')) {
      this.#relays[stream] ??= new LineRelay((text) => {
        if (echo) place.report({ type: 'output', source: this.name, text });
        this.#emit('process-io', { stream, text });
      });
    }
    this.#relays[stream]?.write(bytes);
  }

  outputEnded(): void {
    this.#outputOpen = false;
    for (const relay of Object.values(this.#relays)) relay.flush();
    this.log.close();
    this.place.notify();
  }

  becameReady(): void {
    this.#conditionHeld = true;
    this.#report({ change: 'ready' });
  }

  /** Keeps it from being ready, until the result is called. */
  holdReadiness(): () => void {
    const hold = {};
    this.#holds.add(hold);
    return () => this.#holds.delete(hold);
  }

  signalled(signal: SignalName, purpose: 'stop' | 'user'): void {
    this.life?.[purpose === 'stop' ? 'stopSignals' : 'userSignals'].push(signal);
    this.#report({ change: 'signal', signal });
  }

  ended(ending: Ending, respawning: boolean): void {
    const life = this.life!;
    Object.assign(life.info, ending, { running: false, endedAt: now() });
    for (const relay of Object.values(this.#relays)) relay.flush();
    this.#report({ change: 'exit', ...ending });
    // The last death of a process that is not ready is reported by its ready condition.
    if (this.ready || respawning) this.#judgeCrash(life);
    this.#emit('process-exited', { ...ending, returncode: returnCode(ending), respawning });
    if (respawning) this.place.notify();
    else this.finish();
  }

  finish(): void {
    if (this.finished) return;
    this.#finished = true;
    if (!this.#outputOpen) this.log.close();
    if (!this.#completed) this.place.complete();
    this.#completed = true;
    this.place.notify();
  }

  #judgeCrash(life: Life): void {
    const signal = this.identity.wrapped ? endingSignal(life.info) : life.info.signal;
    if (!isCrashSignal(signal) || life.stopSignals.length > 0 || life.userSignals.includes(signal!)) return;
    life.accounted = true;
    this.crashes.push(life);
    if (this.identity.mayCrash) return;
    const error = new LaunchError(
      `${this.name} crashed with ${signal} before the shutdown. ` +
        'If that is expected, set mayCrash: true on its action.',
      { processes: [this] },
    );
    this.place.blame(error);
  }

  #append(kind: StreamName | 'restart', bytes: Buffer): void {
    if (this.#logFailed) return;
    try {
      this.log.append(kind, bytes, () => this.place.notify());
    } catch (error) {
      this.#logFailed = true;
      this.place.fail(this.#logError(error));
    }
  }

  #logError(error: unknown): LaunchError {
    const remedy =
      (error as NodeJS.ErrnoException).code === 'EMFILE'
        ? 'Raise the limit on open files with `ulimit -n`, or launch fewer processes at once.'
        : 'Free some space, or choose another place with --log-dir.';
    return new LaunchError(
      `The log of ${this.name} cannot be written in ${this.place.logDir}: ${messageOf(error)}.\n${remedy}`,
    );
  }

  #report(change: ProcessChange): void {
    this.place.report({ type: 'process', process: this.name, time: now(), ...change });
  }

  #emit(name: string, fields: object): void {
    this.place.emit({
      name,
      action: this.action,
      processName: this.name,
      cmd: this.identity.cmd,
      pid: this.life?.info.pid,
      ...fields,
    });
  }
}
