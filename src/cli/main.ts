import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { CommanderError } from 'commander';
import type { RunResources } from '../coordinator/run-resources.js';
import { now } from '../process/clock.js';
import { STDIN_WORD } from '../protocol/stdin.js';
import { ReportError } from '../report/report-file.js';
import { RunRecord } from '../report/run-record.js';
import { CommandLineError, EXIT_CODES } from './exit-codes.js';
import { parseCommandLine, salvageFlag, type CommandLine } from './flags.js';
import { fileReporters, run } from './run.js';

/** A closed or full stdout must not keep the run from its teardown, its report and its true exit code. */
function outliveOutput(): void {
  process.stderr.on('error', () => {});
  process.stdout
    .on('error', () => {})
    .once('error', (error: NodeJS.ErrnoException) => {
      process.stderr.write(`launchtest: stdout cannot be written (${error.code}), so the run goes on without it.\n`);
    });
}

/** Even a run that never began must not leave an earlier run's report in place. */
async function reportRefusal(argv: readonly string[], message: string): Promise<void> {
  const [junitXml, html, packageName] = ['--junit-xml', '--html', '--package-name'].map(
    (flag) => salvageFlag(argv, flag) || undefined,
  );
  const junitStrict = argv.lastIndexOf('--junit-strict') > argv.lastIndexOf('--no-junit-strict');
  const record = new RunRecord();
  const end = { type: 'run-end', time: now() } as const;
  record.take({ type: 'run-error', message });
  record.take(end);
  for (const reporter of await fileReporters({ junitXml, junitStrict, html, packageName })) {
    try {
      reporter.onEvent(end, record);
    } catch (error) {
      if (!(error instanceof ReportError)) throw error;
    }
  }
}

function loadBundle(name: string): unknown {
  return createRequire(import.meta.url)(`./${name}`);
}

function printFolder(withinInstallation: string): number {
  process.stdout.write(`${fileURLToPath(new URL(`../${withinInstallation}`, import.meta.url))}\n`);
  return EXIT_CODES.ok;
}

/** The checks are a bundle of their own, because they belong to the worker's side. */
async function doctor(isolate: boolean): Promise<number> {
  const { examine } = loadBundle('doctor.cjs') as {
    examine(isolate: boolean): { report: string; healthy: boolean };
  };
  const { report, healthy } = examine(isolate);
  process.stdout.write(report);
  return healthy ? EXIT_CODES.ok : EXIT_CODES.failed;
}

/** So is the build. */
async function buildTestNode(): Promise<number> {
  const { rebuild } = loadBundle('build-test-node.cjs') as {
    rebuild(folder: string): Promise<boolean>;
  };
  return (await rebuild(process.cwd())) ? EXIT_CODES.ok : EXIT_CODES.failed;
}

/** And so is this. */
async function types(paths: readonly string[]): Promise<number> {
  if (paths.length > 0) {
    throw new CommandLineError(`--types takes no path, but was given ${paths[0]}. Run it in that folder.`);
  }
  const { writeTypes } = loadBundle('write-types.cjs') as {
    writeTypes(root: string, installation: string): { report: string } | { problem: string };
  };
  const outcome = writeTypes(process.cwd(), fileURLToPath(new URL('..', import.meta.url)));
  if ('problem' in outcome) throw new CommandLineError(`--types: ${outcome.problem}`);
  process.stdout.write(outcome.report);
  return EXIT_CODES.ok;
}

/** And this, so that a plain run does not have to load it. */
async function watch(line: CommandLine, resources: RunResources): Promise<number> {
  const bundle = loadBundle('watch.cjs') as {
    watch(line: CommandLine, resources: RunResources): Promise<number | { problem: string }>;
  };
  const outcome = await bundle.watch(line, resources);
  if (typeof outcome !== 'number') throw new CommandLineError(outcome.problem);
  return outcome;
}

/** Carries out a command line, and gives the exit code. */
export async function main(argv: readonly string[], resources: RunResources | Error): Promise<number> {
  outliveOutput();
  try {
    let line = parseCommandLine(argv);
    if (line.cmakeDir) return printFolder('cmake');
    if (line.pytestDir) return printFolder('python/pytest_plugin');
    if (line.buildTestNode) return await buildTestNode();
    if (line.doctor) return await doctor(line.isolate);
    if (line.types) return await types(line.paths);
    if (resources instanceof Error) throw new CommandLineError(resources.message);
    if (line.paths.includes(STDIN_WORD)) line = await (await import('./read-stdin.js')).withStdin(line);
    if (line.watch || line.ui) return await watch(line, resources);
    return await run(line, resources);
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return EXIT_CODES.ok;
    const known = error instanceof CommanderError || error instanceof CommandLineError || error instanceof ReportError;
    if (!known) throw error;
    const message = error.message.replace(/^error: /, '');
    const advice = error instanceof CommanderError ? 'See launchtest --help.\n' : '';
    process.stderr.write(`launchtest: ${message}\n${advice}`);
    await reportRefusal(argv, message);
    return EXIT_CODES.usage;
  }
}
