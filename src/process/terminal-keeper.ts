import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { findSystemProgram } from './executable.js';

// Opening the terminal makes it this session's. After that, each line of input asks for its settings.
const SCRIPT = `trap '' INT QUIT TSTP; : <"$1"; echo; while read -r _; do "$2" -g <"$1" || echo; done`;
/** The bit of a terminal's local flags that is called ICANON in termios(3). */
const EDITS_LINES = 0x2;

/**
 * A sleeping shell that owns a terminal, and reads its settings, which Node cannot. A terminal with no owner is
 * taken by the first bash script that has it as stdin, and all that script's children get SIGHUP when it ends.
 */
export class TerminalKeeper {
  readonly #answers: AsyncIterator<string, undefined>;

  static async start(terminalPath: string): Promise<TerminalKeeper> {
    const stty = findSystemProgram('stty') ?? 'stty';
    const shell = spawn('/bin/sh', ['-c', SCRIPT, 'launchtest-terminal', terminalPath, stty], {
      stdio: ['pipe', 'pipe', 'ignore'],
      cwd: '/',
      detached: true,
    });
    await once(shell, 'spawn');
    const keeper = new TerminalKeeper(shell);
    await keeper.#answers.next();
    return keeper;
  }

  private constructor(private readonly shell: ChildProcess) {
    shell.stdin!.on('error', () => {});
    this.#answers = process
      .getBuiltinModule('node:readline')
      .createInterface({ input: shell.stdout! })
      [Symbol.asyncIterator]();
  }

  /** Whether the terminal collects whole lines, as it does at first, or hands over each key. */
  async editsLines(): Promise<boolean> {
    this.shell.stdin!.write('\n');
    const { value: settings = '' } = await this.#answers.next();
    const [, , , localFlags] = settings.split(':');
    if (localFlags === undefined) throw new Error('its terminal is closed, or `stty` cannot be run');
    return (parseInt(localFlags, 16) & EDITS_LINES) !== 0;
  }

  dismiss(): void {
    this.shell.kill('SIGKILL');
  }
}
