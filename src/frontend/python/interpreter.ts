import { fileURLToPath } from 'node:url';
import type { Source } from '../../launch/input/source.js';
import { readFileBytes } from '../../launch/input/text-file.js';
import type { LaunchContext } from '../../launch/model/contract.js';
import type { LaunchHost } from '../../launch/model/host.js';
import type { Child } from '../../process/child.js';
import { describeEnding } from '../../process/ending.js';
import { findExecutable, isExecutable } from '../../process/executable.js';
import { messageReader } from './message-reader.js';
import type { FromPython } from './messages.js';
import { startBridge } from './warm-python.js';

/** How much of what Python printed last is shown if it dies. */
const PRINTED_CHARACTERS = 4000;

/** The Python that `ros2 launch` would use, which behind pyenv or conda is not the first on PATH. */
function findPython({ environment }: LaunchHost): string {
  const { LAUNCHTEST_PYTHON, PATH } = environment;
  if (LAUNCHTEST_PYTHON) return LAUNCHTEST_PYTHON;
  const ros2 = findExecutable('ros2', PATH);
  const named = ros2 && /^#! *(\/\S*python[\d.]*)\s/.exec(readFileBytes(ros2).toString('utf8', 0, 256))?.[1];
  return named && isExecutable(named) ? named : (findExecutable('python3', PATH) ?? 'python3');
}

export function bridgeCommand(host: LaunchHost): string[] {
  return [findPython(host), '-B', fileURLToPath(new URL('../python/run_bridge.py', import.meta.url))];
}

/** Starts the bridge. What the launch file prints is logged, and an untimely end arrives as an `error` message. */
export async function startInterpreter(
  source: Source,
  context: LaunchContext,
  receive: (message: FromPython) => void,
): Promise<Child> {
  const { launch } = context;
  const lastMessage = context.dryRun ? 'settled' : 'shutdown';
  const decoder = new TextDecoder();
  let unfinished = '';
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
  const readMessages = messageReader(take, print);
  const usesRos = /^(?:from|import) launch_ros\b/m.test(source.text);
  const child = await startBridge(context, bridgeCommand(launch.host), usesRos, (stream, bytes) => {
    if (stream === 'stdout') return readMessages(bytes);
    const lines = `${unfinished}${decoder.decode(bytes, { stream: true })}`.split('\n');
    unfinished = lines.pop()!;
    lines.forEach(print);
  });
  void child.exited.then((ending) => {
    if (unfinished) print(unfinished);
    if (mayExit || launch.signal.aborted) return;
    const text = `Python ${describeEnding(ending)} while it ran the launch file.\n${printed}`;
    receive({ type: 'error', text: text.trimEnd() });
  });
  return child;
}
