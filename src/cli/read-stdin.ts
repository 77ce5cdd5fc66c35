import { buffer } from 'node:stream/consumers';
import { within } from '../process/clock.js';
import { CommandLineError } from './exit-codes.js';
import type { CommandLine } from './flags.js';

const EXAMPLE = 'Pipe a launch file or a node list into it: cat nodes.yaml | launchtest -';

/** Half of `--run-timeout` may go on it, so that a pipe that stays open still leaves a report in time. */
async function readAll({ runTimeout = Infinity }: CommandLine): Promise<Buffer> {
  const reading = buffer(process.stdin).catch((error: Error) => {
    throw new CommandLineError(`stdin cannot be read: ${error.message}.`);
  });
  if (await within(runTimeout / 2, reading)) return reading;
  throw new CommandLineError(`stdin had not ended after ${runTimeout / 2} s, which is half of --run-timeout.`);
}

/** Reads the launch file that `-` stands for. */
export async function withStdin(line: CommandLine): Promise<CommandLine> {
  if (line.hold) throw new CommandLineError('--hold waits for Enter on stdin, so it cannot go with -. Name a file.');
  if (process.stdin.isTTY) throw new CommandLineError(`- reads stdin, which is a terminal. ${EXAMPLE}`);
  const bytes = await readAll(line);
  if (bytes.toString().trim() === '') throw new CommandLineError(`- reads stdin, which is empty. ${EXAMPLE}`);
  return { ...line, piped: bytes.toString('base64') };
}
