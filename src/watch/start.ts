// A bundle of its own, which only --watch and --ui load.
import { CommandLineError } from '../cli/exit-codes.js';
import type { CommandLine } from '../cli/flags.js';
import { Interruption } from '../cli/interruption.js';
import type { RunResources } from '../coordinator/run-resources.js';
import { now } from '../process/clock.js';
import { ReportError } from '../report/report-file.js';
import { WatchSession } from './session.js';
import { TerminalFrontEnd } from './terminal-front-end.js';

async function serve(line: CommandLine, resources: RunResources): Promise<number> {
  const session = new WatchSession(line, resources);
  const progress: { endedAt: number | undefined } = { endedAt: undefined };
  const interruption = new Interruption(session, progress);
  if (line.ui) {
    const { BrowserFrontEnd } = await import('./ui/browser-front-end.js');
    const browser = await BrowserFrontEnd.start(session);
    session.attach(browser);
    process.stdout.write(`Open ${browser.address}\n`);
  }
  session.attach(new TerminalFrontEnd(session, line));
  const exitCode = await session.serve();
  progress.endedAt = now();
  return interruption.exitCode ?? exitCode;
}

/** Gives the exit code, or why the command line is refused: the caller's bundle has its own classes of errors. */
export async function watch(line: CommandLine, resources: RunResources): Promise<number | { problem: string }> {
  try {
    return await serve(line, resources);
  } catch (error) {
    if (error instanceof CommandLineError || error instanceof ReportError) return { problem: error.message };
    throw error;
  }
}
