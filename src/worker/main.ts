import { subscribe } from 'node:diagnostics_channel';
import { createRequire } from 'node:module';
import { LaunchError, UsageError } from '../launch/input/errors.js';
import { skipNativeTeardown } from '../process/sudden-exit.js';
import type { Assignment } from '../protocol/events.js';
import { ASSERTION_CHANNEL, type OpenAssertion } from '../testing/expect/open-assertions.js';
import { RUN_FILES_CHANNEL, type RunFilesRequest } from '../testing/expect/run-files.js';
import { Abandoned } from '../testing/scope.js';
import { forwardConsole, openChannel, type Channel } from './channel.js';
import { toFailure } from './failures.js';
import { FileRun } from './file-run.js';
import { runFile } from './run-file.js';

/** Turns everything that would end the worker, or go unnoticed, into an error of the running test. */
function catchEscapes({ steps }: FileRun): void {
  const reported = new WeakSet<object>();
  const escaped =
    (kind: string, remedy: string) =>
    (error: unknown): void => {
      if (error instanceof Abandoned || reported.has(error as object)) return;
      const { message, location } = toFailure(error);
      steps.fail(
        new UsageError(`${kind}: ${message}\n${remedy}`, {
          location,
          processes: error instanceof LaunchError ? error.processes : [],
        }),
      );
    };
  process.on(
    'uncaughtException',
    escaped(
      'Uncaught exception',
      'It was thrown in a callback or a timer. Catch it there, or turn the callback into a promise and await that.',
    ),
  );
  process.on(
    'unhandledRejection',
    escaped('Unhandled rejection', 'Nothing awaited the promise that it came from. Put `await` before it.'),
  );
  process.exit = (code) => {
    const error = new UsageError(
      `process.exit(${code ?? ''}) was called. Return or throw instead: exiting would lose the other tests.`,
    );
    reported.add(error);
    steps.fail(error);
    throw error;
  };
  subscribe(ASSERTION_CHANNEL, (message) => {
    const open = message as OpenAssertion;
    const scope = steps.active?.scope;
    if (open.kind === 'count') scope?.defer('The count of assertions', open.check);
    else if (scope) open.promise = scope.track(open.label, open.run);
  });
}

/** Tells the matchers that keep files about the run. */
function serveMatchers(run: FileRun): void {
  const { updateSnapshots, logDir, scratchDir } = run.assignment;
  const settled = new Set<string>();
  const reportWritten = (path: string): void => run.send({ type: 'snapshot-written', path });
  const warn = (message: string): void => run.send({ type: 'warning', message });
  subscribe(RUN_FILES_CHANNEL, (message) => {
    const request = message as RunFilesRequest;
    request.files = {
      updateSnapshots,
      settled,
      logDir: run.launch?.host.logDir ?? logDir,
      scratchDir,
      reportWritten,
      warn,
    };
  });
}

async function work(run: FileRun, channel: Channel): Promise<void> {
  const { inspect } = run.assignment;
  Error.stackTraceLimit = 30;
  if (inspect) (await import('node:inspector')).open(inspect.port, '127.0.0.1', true);
  forwardConsole(channel);
  catchEscapes(run);
  serveMatchers(run);
  await runFile(run);
  channel.send({ type: 'done' });
  skipNativeTeardown();
}

function describeCrash(error: unknown): string {
  return error instanceof Error ? (error.stack ?? error.message) : String(error);
}

/** In watch mode, the channel also carries which files are used. */
function channelFor(assignment: Assignment, channel: Channel): Channel {
  if (!assignment.observeInputs) return channel;
  const observer = createRequire(import.meta.url)('./observe-inputs.cjs') as typeof import('./inputs/observe.js');
  return observer.observeInputs(assignment, channel);
}

/** Waits for one test file, handles it, and then exits whatever the tests have left open. */
export function startWorker(): void {
  let run: FileRun | undefined;
  const channel = openChannel((command) => {
    if (command.type === 'ping') channel.send({ type: 'pong' });
    else if (command.type !== 'assign') run?.obey(command);
    else {
      const own = channelFor(command.assignment, channel);
      run = new FileRun(command.assignment, own);
      work(run, own)
        .catch((error: unknown) => channel.send({ type: 'crashed', message: describeCrash(error) }))
        .finally(channel.exit);
    }
  });
}
