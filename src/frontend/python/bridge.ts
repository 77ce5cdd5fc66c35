import { basename } from 'node:path';
import { declaredArguments, DeclareLaunchArgument } from '../../launch/actions/declare-launch-argument.js';
import { Shutdown } from '../../launch/actions/flow.js';
import { LaunchError } from '../../launch/input/errors.js';
import type { Source } from '../../launch/input/source.js';
import type { LaunchContext } from '../../launch/model/contract.js';
import { outlook, type Outstanding } from '../../launch/model/outlook.js';
import type { Child } from '../../process/child.js';
import { formatLocation, type SourceLocation } from '../../text/source-location.js';
import { Conversation } from './conversation.js';
import { Farewell } from './farewell.js';
import { startInterpreter } from './interpreter.js';
import { loadRequest, writeInline } from './load-request.js';
import type { Argument, FromPython, LoadTarget, Spawn } from './messages.js';
import { News } from './news.js';
import { PythonProcess, signalProcess } from './python-process.js';
import { importScope } from './scope.js';

/** One launch file in one Python process. Python decides what to start and when, and launchtest starts it. */
export class Bridge {
  readonly #fileName: string;
  readonly #python: Conversation;
  readonly #news: News;
  readonly #farewell: Farewell;
  /** Messages that wait for the include, while that is executing. */
  readonly #inbox: FromPython[] = [];
  /** Python has applied the scope to all that it asks for, so it must not be applied again. */
  #unscoped: LaunchContext;
  /** In a dry run, the contexts around that one. */
  readonly #around: LaunchContext[] = [];
  #phase: 'loading' | 'running' | 'failed';

  /** With `onError` there is no `load`: Python runs the tests too, and decides what an error or a crash leads to. */
  constructor(
    child: Child,
    private readonly source: Source,
    private readonly path: string,
    private readonly context: LaunchContext,
    private readonly onError?: (error: unknown) => void,
  ) {
    this.#phase = onError ? 'running' : 'loading';
    this.#fileName = basename(source.file);
    this.#python = new Conversation(child, this.#fileName, context);
    this.#news = new News(context.launch, this.#python);
    const parts = { child, python: this.#python, news: this.#news, fileName: this.#fileName };
    this.#farewell = new Farewell({ ...parts, outlivesLaunch: onError !== undefined }, context);
    this.#unscoped = context.with({ scope: context.scope.fork() });
    this.#unscoped.scope.resetConfigurations([]);
    context.launch.addLauncher(() => this.#python.state.mayLaunch);
    const timerAt = (place: SourceLocation | null): Outstanding => ({
      description: 'a timer',
      location: this.#locate(place ?? undefined),
    });
    context.launch.resource(outlook).timers.push(() => this.#python.state.timers.map(timerAt));
  }

  /** Resolves when the file's own actions have been executed. */
  async load(target: Omit<LoadTarget, 'path' | 'file'>): Promise<void> {
    const { launch } = this.context;
    this.#python.tell(loadRequest({ ...target, path: this.path, file: this.source.file }, this.context));
    try {
      while (this.#phase === 'loading') {
        await this.#handle(await launch.changes.until(() => this.#inbox.shift(), { signal: launch.signal }));
      }
    } catch (error) {
      this.#giveUp();
      this.#farewell.stuck = error === launch.signal.reason;
      if (!this.#farewell.stuck) throw error;
    } finally {
      for (const message of this.#inbox.splice(0)) this.receive(message);
    }
  }

  receive(message: FromPython): void {
    if (this.#handleAtOnce(message)) return;
    if (this.#phase === 'loading') {
      this.#inbox.push(message);
      this.context.launch.changes.notify();
    } else this.context.enqueue(() => this.#handle(message).catch(this.onError));
  }

  /** During the shutdown the engine's queue waits for Python, so these must not wait in that queue. */
  #handleAtOnce(message: FromPython): boolean {
    if (message.type === 'shutdown-handled') this.#farewell.handled();
    else if (message.type === 'signal') signalProcess(this.#news.process(message.id)!, message.signal);
    else if (message.type === 'write') this.#write(message.id, message.data, message.end);
    else if (message.type === 'too-late') this.#noteTooLate(message.name, message.location);
    else if (message.type === 'spawn' && this.context.isShutdown) this.#python.tell({ type: 'gone', id: message.id });
    else return false;
    return true;
  }

  async #handle(message: FromPython): Promise<void> {
    const { context } = this;
    const { launch } = context;
    const location = this.#locate(message.location);
    if (message.type === 'log') return launch.log(message.text);
    if (message.type === 'spawn') return this.#spawn(message, location);
    // What follows a failure is its consequence.
    if (this.#phase === 'failed') return;
    if ('read' in message) for (const name of message.read) launch.host.usedArguments.add(name);
    switch (message.type) {
      case 'argument':
        return this.#declare(message, location);
      case 'settled':
        this.#phase = 'running';
        this.#python.awaitReaction();
        return importScope(message.scope, context);
      case 'state':
        return this.#python.update(message);
      case 'listen':
        return this.#news.listen();
      case 'stop':
        return this.#stop(message.id);
      case 'shutdown':
        return this.#shutDown(message.reason, message.id, location);
      case 'warning':
        return launch.warn(`${this.#fileName}: ${message.text}`);
      case 'error':
        if (!this.onError) this.#giveUp();
        throw this.#error(message.text, message.process, location);
      case 'open':
        this.#around.push(this.#unscoped);
        this.#unscoped = this.#unscoped.draw('PythonAction', location);
        this.#unscoped.execution.summary = message.summary;
        return;
      case 'close':
        this.#unscoped.execution.unresolved = message.unresolved;
        this.#unscoped = this.#around.pop()!;
    }
  }

  #noteTooLate(name: string, location: SourceLocation | undefined): void {
    this.context.launch.resource(outlook).tooLate.push({ description: name, location: this.#locate(location) });
  }

  #giveUp(): void {
    this.#phase = 'failed';
    this.#python.abandon();
  }

  #locate(location: SourceLocation | undefined): SourceLocation {
    return location && location.file !== this.path ? location : this.source.locate(location?.line ?? 1);
  }

  #error(text: string, processName: string | undefined, location: SourceLocation): Error {
    const { launch, execution } = this.context;
    const processes = processName ? launch.processes.filter(({ name }) => name === processName) : undefined;
    return execution.locateInside(new LaunchError(`${formatLocation(location)}: ${text}`, { location, processes }));
  }

  async #spawn(spawn: Spawn, location: SourceLocation): Promise<void> {
    const mayCrash = this.onError !== undefined;
    const action = new PythonProcess(spawn, (process) => this.#news.follow(spawn, process), mayCrash);
    try {
      if (this.#phase !== 'failed') await this.#unscoped.visit(action.locatedAt(location));
    } finally {
      if (!this.context.dryRun && !this.#news.process(spawn.id)) this.#python.tell({ type: 'gone', id: spawn.id });
    }
  }

  #write(id: number, data: string, end: boolean): void {
    // As with asyncio's own pipe, a process that no longer reads is no error.
    this.#news
      .process(id)!
      .control?.write(Buffer.from(data, 'base64'), end)
      .catch(() => {});
  }

  #stop(id: number): void {
    const process = this.#news.process(id)!;
    this.context.background({ description: `the stop of ${process.name}` }, async () => process.control?.stop());
  }

  #shutDown(reason: string | undefined, exitedId: number | undefined, location: SourceLocation): Promise<void> {
    const exited = this.#news.process(exitedId);
    const ended = exited?.lives.findLast(({ info }) => !info.running);
    const event = exited && { ...ended?.info, name: 'process-exited', processName: exited.name };
    return this.context.with({ locals: { event } }).visit(new Shutdown({ reason }).locatedAt(location));
  }

  async #declare(argument: Argument, location: SourceLocation): Promise<void> {
    const { name, value, description, defaultValue, choices, conditional } = argument;
    const scope = this.#unscoped.scope.fork();
    const { declarations } = this.context.launch.resource(declaredArguments);
    if (value !== undefined) scope.configurations[name] = value;
    if (conditional && !declarations.has(name)) {
      declarations.set(name, { name, description, defaultValue, choices, conditional });
    }
    const action = new DeclareLaunchArgument(name, {
      description,
      choices,
      defaultValue: defaultValue === undefined ? undefined : [defaultValue],
    });
    await this.#unscoped.with({ scope }).visit(action.locatedAt(location));
  }
}

/** Runs a launch file, or without a path inline text, with the installed `launch` package. */
export async function runInPython(
  source: Source,
  { path, format, testFile }: Pick<LoadTarget, 'format' | 'testFile'> & { path?: string },
  context: LaunchContext,
): Promise<void> {
  const file = path ?? writeInline(source, format, context.launch.host.scratchDir);
  // Python sends nothing before it is told what to load, when the bridge exists.
  const child = await startInterpreter(source, context, (message) => bridge.receive(message)).catch(
    (error: unknown) => {
      if (error !== context.launch.signal.reason) throw error;
    },
  );
  if (!child) return;
  const bridge: Bridge = new Bridge(child, source, file, context);
  await bridge.load({ format, testFile });
}
