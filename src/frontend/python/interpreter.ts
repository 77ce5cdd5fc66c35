import { fileURLToPath } from 'node:url';
import { readFileBytes } from '../../launch/input/text-file.js';
import type { LaunchContext } from '../../launch/model/contract.js';
import { startTool } from '../../launch/substitutions/tool.js';
import type { Child } from '../../process/child.js';
import { describeEnding } from '../../process/ending.js';
import { findExecutable, isExecutable } from '../../process/executable.js';
import type { FromPython } from './messages.js';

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
  const decoder = new TextDecoder();
  const unfinished = { stdout: '', stderr: '' };
  let printed = '';
  let done = false;

  const child = await startTool(context, [findPython(context), '-B', script], (stream, bytes) => {
    const lines = (
      unfinished[stream] + (stream === 'stdout' ? bytes.toString() : decoder.decode(bytes, { stream: true }))
    ).split('\n');
    unfinished[stream] = lines.pop()!;
    for (const line of lines) {
      if (stream === 'stdout' && line.startsWith('{"type"')) {
        const message = JSON.parse(line) as FromPython;
        done ||= message.type === 'error' || message.type === (context.dryRun ? 'settled' : 'shutdown');
        receive(message);
      } else {
        printed = `${printed}${line}\n`.slice(-4000);
        launch.log(line);
      }
    }
  });
  void child.exited.then((ending) => {
    if (!done && !launch.signal.aborted) {
      receive({
        type: 'error',
        text: `Python ${describeEnding(ending)} while it ran the launch file.\n${printed}${unfinished.stderr}`.trimEnd(),
      });
    }
  });
  return child;
}
