import { dirname } from 'node:path';
import { execa } from 'execa';
import { Missing } from '../installation.js';

const SHOWN_LINES = 30;

interface ToolOptions {
  readonly cwd: string;
  /** What to do if it fails. */
  readonly remedy: string;
  readonly env?: Readonly<Record<string, string | undefined>>;
  readonly onLine?: (line: string) => void;
}

/** The tools start `node` by name, and must get the one that runs launchtest. */
export function toolPath(): string {
  return `${dirname(process.execPath)}:${process.env.PATH ?? ''}`;
}

/** Runs one step of the build quietly. Its output is shown only if it fails. */
export async function runTool(step: string, [program, ...args]: string[], options: ToolOptions): Promise<void> {
  const { cwd, remedy, env, onLine } = options;
  const tool = execa(program!, args, {
    cwd,
    env: { ...env, PATH: toolPath(), RCLNODEJS_FORCE_BUILD: undefined },
    stdin: 'ignore',
    all: true,
    reject: false,
  });
  for await (const line of tool.iterable({ from: 'all' })) onLine?.(line);
  const { failed, all, shortMessage } = await tool;
  if (!failed) return;
  const lastLines = (all || shortMessage!).split('\n').slice(-SHOWN_LINES);
  throw new Missing(`${step} failed:\n${lastLines.map((line) => `    ${line}`).join('\n')}`, remedy);
}
