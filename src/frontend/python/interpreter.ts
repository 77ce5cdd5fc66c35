import { fileURLToPath } from 'node:url';
import { readFileBytes } from '../../launch/input/text-file.js';
import type { LaunchContext } from '../../launch/model/contract.js';
import { startTool } from '../../launch/substitutions/tool.js';
import type { Child } from '../../process/child.js';
import { describeEnding } from '../../process/ending.js';
import { findExecutable, isExecutable } from '../../process/executable.js';
import type { FromPython } from './messages.js';

/** How much of what Python printed last is shown if it dies. */
const PRINTED_CHARACTERS = 4000;

/** The Python that `ros2 launch` would use, which behind pyenv or conda is not the first on PATH. */
function findPython({ launch }: LaunchContext): string {
  const { LAUNCHTEST_PYTHON, PATH } = launch.host.environment;
  if (LAUNCHTEST_PYTHON) return LAUNCHTEST_PYTHON;
  const ros2 = findExecutable('ros2', PATH);
  const named = ros2 && /^#! *(\/\S*python[\d.]*)\s/.exec(readFileBytes(ros2).toString('utf8', 0, 256))?.[1];
  return named && isExecutable(named) ? named : (findExecutable('python3', PATH) ?? 'python3');
}

/** Starts the bridge. What the launch file prints is logged, and an untimely end arrives as an `error` message. */
export async function startInterpreter(context: LaunchContext, receive: (message: FromPython) => void): Promise<Child> {
  const { launch } = context;
  const script = fileURLToPath(new URL('../python/run_bridge.py', import.meta.url));
  const lastMessage = context.dryRun ? 'settled' : 'shutdown';
  const decoders = { stdout: new TextDecoder(), stderr: new TextDecoder() };
  const unfinished = { stdout: '', stderr: '' };
  let printed = '';
  let mayExit = false;

  const print = (line: string): void => {
    printed = `${printed}${line}\n`.slice(-PRINTED_CHARACTERS);
    launch.log(line);
  };
  const take = (message: FromPython): void => {
    mayExit ||= message.type === 'error' || message.type === lastMessage;
    receive(message);
  };
  const child = await startTool(context, [findPython(context), '-B', script], (stream, bytes) => {
    const text = unfinished[stream] + decoders[stream].decode(bytes, { stream: true });
    const lines = text.split('\n');
    unfinished[stream] = lines.pop()!;
    for (const line of lines) {
      if (stream === 'stdout' && line.startsWith('{"type"')) take(JSON.parse(line) as FromPython);
      else print(line);
    }
  });
  void child.exited.then((ending) => {
    if (unfinished.stderr) print(unfinished.stderr);
    if (mayExit || launch.signal.aborted) return;
    const text = `Python ${describeEnding(ending)} while it ran the launch file.\n${printed}`;
    receive({ type: 'error', text: text.trimEnd() });
  });
  return child;
}
