import { ProcessAction } from '../../launch/actions/execute-process.js';
import type { CommandPlan } from '../../launch/actions/plan-process.js';
import type { ProcessOptions } from '../../launch/actions/process-options.js';
import type { LaunchContext } from '../../launch/model/contract.js';
import type { LaunchedProcess } from '../../launch/processes/launched-process.js';
import { signalName } from '../../process/ending.js';
import type { Spawn } from './messages.js';

/** A process that Python asked for. launchtest starts it, so it is captured, stopped and swept like any other. */
export class PythonProcess extends ProcessAction {
  constructor(
    private readonly spawn: Spawn,
    private readonly onStart: (process: LaunchedProcess) => void,
    mayCrash: boolean,
  ) {
    const options: ProcessOptions = {
      // Python has applied `launch-prefix` already.
      prefix: spawn.prefix ?? '',
      output: spawn.echo ? 'screen' : 'log',
      cwd: spawn.cwd,
      env: spawn.env,
      shell: spawn.shell,
      emulateTty: spawn.emulateTty,
      sigtermTimeout: spawn.sigtermTimeout,
      sigkillTimeout: spawn.sigkillTimeout,
      respawn: spawn.respawn,
      respawnDelay: spawn.respawnDelay,
      respawnMaxRetries: spawn.respawnMaxRetries,
      mayCrash,
    };
    super(options, {});
  }

  get isTestProgram(): boolean {
    return this.spawn.isTestProgram;
  }

  override describe(): string {
    return this.spawn.node?.split('/').at(-1) ?? this.spawn.name;
  }

  /** @internal */
  protected async command(context: LaunchContext): Promise<CommandPlan> {
    const { cmd, name, node, aliases } = this.spawn;
    if (node) context.execution.details = { node };
    return { cmd, name, aliases: node ? [this.describe(), node, ...aliases] : aliases };
  }

  /** @internal */
  protected override started(process: LaunchedProcess): void {
    this.onStart(process);
  }
}

/** As in ROS, and unlike `launch.signal`, this spares the children of the process. */
export function signalProcess(target: LaunchedProcess, number: number): void {
  const info = target.life?.info;
  if (!info?.running) return;
  const name = signalName(number);
  if (name) target.signalled(name, 'user');
  try {
    process.kill(info.pid, number);
  } catch {
    // It has just ended, or is another user's by now. ROS goes on as well.
  }
}
