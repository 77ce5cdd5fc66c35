import { mkdtempSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { declaredArguments, DeclareLaunchArgument } from '../../launch/actions/declare-launch-argument.js';
import { Shutdown } from '../../launch/actions/flow.js';
import type { ProcessIO } from '../../launch/events/events.js';
import { EventHandler } from '../../launch/events/handlers.js';
import { LaunchError } from '../../launch/input/errors.js';
import type { Source } from '../../launch/input/source.js';
import type { LaunchContext } from '../../launch/model/contract.js';
import type { LaunchedProcess } from '../../launch/processes/launched-process.js';
import type { Child } from '../../process/child.js';
import { within } from '../../process/clock.js';
import { signalName } from '../../process/ending.js';
import { formatLocation, type SourceLocation } from '../../text/source-location.js';
import { startInterpreter } from './interpreter.js';
import type { Argument, FromPython, Spawn, State, ToPython } from './messages.js';
import { followLives, PythonProcess } from './python-process.js';
import { exportScope, importScope } from './scope.js';

/** How long the file's own shutdown handlers may take, once its processes have ended. */
const EXIT_SECONDS = 5;

/** One launch file in one Python process. Python decides what to start and when, and launchtest starts it. */
class Bridge {
  #child: Child | undefined;
  /** Messages that wait for the include, while that is executing. */
  readonly #inbox: FromPython[] = [];
  readonly #processes = new Map<number, LaunchedProcess>();
  /** Python has applied the scope to all that it asks for, so it must not be applied again. */
  #unscoped: LaunchContext;
  /** In a dry run, the contexts around that one. */
  readonly #around: LaunchContext[] = [];
  #phase: 'loading' | 'running' | 'failed' = 'loading';
  #state: Omit<State, 'type' | 'read'> = { seen: -1, calls: [], mayLaunch: false };
  #told = 0;
  /** What the tests are being held back for. */
  #holding: string | undefined;
  #listening = false;

  constructor(
    private readonly source: Source,
    private readonly path: string,
    private readonly context: LaunchContext,
  ) {
    this.#unscoped = context.with({ scope: context.scope.fork() });
    this.#unscoped.scope.resetConfigurations([]);
  }

  /** Resolves when the file's own actions have been executed. */
  async load(format: string): Promise<void> {
    const { context, path } = this;
    const { launch } = context;
    const { mode, environment, confinedVariables, scratchDir } = launch.host;
    const child = (this.#child = await startInterpreter(context, (message) => this.#receive(message)));
    const logDir = context.dryRun ? scratchDir : join(launch.host.logDir, 'python');
    this.#send({
      type: 'load',
      mode,
      format,
      path,
      file: this.source.file,
      scope: exportScope(context),
      originalEnvironment: environment,
      confinedVariables,
      scratchDir,
      logDir,
    });
    launch.addLauncher(() => this.#state.mayLaunch);
    launch.signal.addEventListener('abort', () => {
      this.#send({ type: 'shutdown', reason: launch.shutdownReason! });
      if (launch.ready && !launch.failed) {
        for (const call of this.#state.calls) {
          launch.warn(`${basename(this.source.file)}: the launch ended before ${call} was done.`);
        }
      }
    });
    launch.onStopped(async () => {
      child.closeInput();
      if (this.#phase === 'running') await within(EXIT_SECONDS, child.exited);
    });
    try {
      while (this.#phase === 'loading') {
        await this.#handle(await launch.changes.until(() => this.#inbox.shift(), { signal: launch.signal }));
      }
    } catch (error) {
      this.#phase = 'failed';
      if (error !== launch.signal.reason) throw error;
    }
    for (const message of this.#inbox.splice(0)) this.#receive(message);
  }

  #send(message: ToPython): void {
    // If the write fails, Python has ended, and that is what gets reported.
    this.#child!.write(`${JSON.stringify(message)}\n`).catch(() => {});
  }

  #receive(message: FromPython): void {
    const { launch } = this.context;
    if (this.#phase === 'loading') {
      this.#inbox.push(message);
      launch.changes.notify();
    } else if (this.#phase === 'running') this.context.enqueue(() => this.#handle(message));
  }

  async #handle(message: FromPython): Promise<void> {
    const { context } = this;
    const { launch } = context;
    const location = this.#locate(message.location);
    const process = 'id' in message ? this.#processes.get(message.id!) : undefined;
    if ('read' in message) for (const name of message.read) launch.host.usedArguments.add(name);
    switch (message.type) {
      case 'spawn':
        return this.#spawn(message, location);
      case 'argument':
        return this.#declare(message, location);
      case 'settled':
        this.#phase = 'running';
        this.#holdTests();
        return importScope(message.scope, context);
      case 'state':
        this.#state = message;
        return this.#holdTests();
      case 'listen':
        return this.#relayOutput();
      case 'signal':
        return process?.control?.signal(signalName(message.signal)!);
      case 'stop':
        return context.background({ description: `the stop of ${process?.name}` }, async () =>
          process?.control?.stop(),
        );
      case 'shutdown': {
        const event = process && { ...process.life?.info, name: 'process-exited', processName: process.name };
        return context.with({ locals: { event } }).visit(new Shutdown({ reason: message.reason }).locatedAt(location));
      }
      case 'log':
        return launch.log(message.text);
      case 'warning':
        return launch.warn(`${basename(this.source.file)}: ${message.text}`);
      case 'error':
        this.#phase = 'failed';
        throw context.execution.locateInside(
          new LaunchError(`${formatLocation(location)}: ${message.text}`, {
            location,
            processes: process && [process],
          }),
        );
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

  #locate(location: SourceLocation | undefined): SourceLocation {
    return location && location.file !== this.path ? location : this.source.locate(location?.line ?? 1);
  }

  async #spawn(spawn: Spawn, location: SourceLocation): Promise<void> {
    const { context } = this;
    const { id } = spawn;
    // Queued, so that Python hears of an exit after the output that came before it.
    const tell = (message: ToPython): void =>
      context.enqueue(() => {
        this.#told++;
        this.#send(message);
        this.#holdTests();
      });
    await this.#unscoped.visit(
      new PythonProcess(spawn, (process) => {
        this.#processes.set(id, process);
        followLives(id, process, context, tell);
      }).locatedAt(location),
    );
    if (!context.dryRun && !this.#processes.has(id)) tell({ type: 'gone', id });
  }

  async #declare(
    { name, value, description, defaultValue, choices, conditional }: Argument,
    location: SourceLocation,
  ): Promise<void> {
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

  /** Tests wait until Python has reacted to all that it was told, and has loaded its components. */
  #holdTests(): void {
    const { context } = this;
    const description = this.#unfinished();
    if (description === undefined || description === this.#holding || context.isShutdown) return;
    this.#holding = description;
    context.background({ description, blocksTests: true }, async (signal) => {
      await context.launch.changes.until(
        () => {
          if (this.#unfinished() === undefined) this.#holding = undefined;
          return this.#holding !== description || undefined;
        },
        { signal },
      );
    });
  }

  #unfinished(): string | undefined {
    const { calls, seen } = this.#state;
    const file = basename(this.source.file);
    if (calls.length > 0) return `${calls.join(' and ')} (in ${file})`;
    return seen < this.#told ? `the handlers of ${file}` : undefined;
  }

  #relayOutput(): void {
    if (this.#listening) return;
    this.#listening = true;
    const relay = (event: object): void => {
      const { processName, stream, text } = event as ProcessIO;
      for (const [id, { name }] of this.#processes) {
        if (name === processName) this.#send({ type: 'output', id, stream, text });
      }
    };
    this.context.register(new EventHandler({ matcher: 'process-io', entities: relay }));
  }
}

/** Python reads only files, and takes no indentation at the top. */
function writeInline({ text }: Source, format: string, scratchDir: string): string {
  const path = join(mkdtempSync(join(scratchDir, 'inline-')), `inline.launch.${format === 'python' ? 'py' : format}`);
  const indent = /^[ \t]*(?=\S)/m.exec(text)?.[0] ?? '';
  writeFileSync(path, format === 'xml' ? text.trimStart() : text.replace(new RegExp(`^${indent}`, 'gm'), ''));
  return path;
}

/** Runs a launch file, or without a path inline text, with the installed `launch` package. */
export function runInPython(
  source: Source,
  { path, format }: { path?: string; format: string },
  context: LaunchContext,
): Promise<void> {
  return new Bridge(source, path ?? writeInline(source, format, context.launch.host.scratchDir), context).load(format);
}
