import { describeEnding, type Ending } from '../../process/ending.js';
import { LaunchError } from '../input/errors.js';
import { checkOptions, checkValue, oneOf } from '../input/options.js';
import type { LaunchContext, Substitutable } from '../model/contract.js';
import { checkText, describeCall, Substitution, TEXT } from '../model/substitution.js';
import { splitWords } from './shell-text.js';
import { startTool } from './tool.js';

/** Options of `Command`. */
export interface CommandOptions {
  /** What output on stderr does: fail the launch (the default), nothing, a warning, or join the result. */
  readonly onStderr?: 'fail' | 'ignore' | 'warn' | 'capture' | Exclude<Substitutable, string>;
}

const ON_STDERR = oneOf('fail', 'ignore', 'warn', 'capture');
/** One pipe for both streams keeps their order. The shell only redirects; it does not read the words. */
const MERGE_STREAMS = ['/bin/sh', '-c', 'exec "$@" 2>&1', 'sh'];
/** Characters of a command's output that an error shows. */
const LONGEST_QUOTE = 4000;

async function runToEnd(
  argv: readonly string[],
  context: LaunchContext,
): Promise<{ ending: Ending; stdout: string; stderr: string }> {
  const chunks = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
  const child = await startTool(context, argv, (stream, bytes) => chunks[stream].push(Buffer.from(bytes)));
  child.closeInput();
  const ending = await child.exited;
  const decode = (list: Buffer[]): string => Buffer.concat(list).toString().replace(/\r\n?/g, '\n');
  return { ending, stdout: decode(chunks.stdout), stderr: decode(chunks.stderr) };
}

/** What a command prints. The text is split into words as a shell would, but no shell runs it. */
export class Command extends Substitution {
  readonly #command: Substitutable;
  readonly #onStderr: Substitutable;

  constructor(command: Substitutable, options: CommandOptions = {}) {
    super();
    this.#command = checkText(this, 'the command', command);
    this.#onStderr = checkOptions('Command', options, { onStderr: TEXT }).onStderr ?? 'fail';
  }

  async perform(context: LaunchContext): Promise<string> {
    const command = await context.perform(this.#command);
    const onStderr = checkValue('Command', 'onStderr', await context.perform(this.#onStderr), ON_STDERR);
    const argv = await splitWords(command);
    if (argv.length === 0) throw new LaunchError(`${this.describe()} is an empty command.`);
    const wrapper = onStderr === 'capture' ? MERGE_STREAMS : [];
    const { ending, stdout, stderr } = await runToEnd([...wrapper, ...argv], context);

    if (ending.exitCode !== 0) {
      const lastWords = (stderr || stdout).slice(-LONGEST_QUOTE);
      throw new LaunchError(`The command \`${command}\` ${describeEnding(ending)}.\n${lastWords}`.trimEnd());
    }
    const complaint = `The command \`${command}\` wrote to stderr:\n${stderr.slice(-LONGEST_QUOTE).trimEnd()}`;
    if (stderr && onStderr === 'fail') {
      throw new LaunchError(`${complaint}\nTo allow that, set onStderr to 'warn', 'ignore' or 'capture'.`);
    }
    if (stderr && onStderr === 'warn') context.launch.warn(complaint);
    return stdout;
  }

  override describe(): string {
    return describeCall('command', this.#command);
  }
}
