import { ProcessAction } from '../../launch/actions/execute-process.js';
import type { CommandPlan } from '../../launch/actions/plan-process.js';
import type { ProcessOptions } from '../../launch/actions/process-options.js';
import type { LaunchContext } from '../../launch/model/contract.js';
import type { LaunchedProcess } from '../../launch/processes/launched-process.js';
import { returnCode } from '../../process/ending.js';
import type { Spawn, ToPython } from './messages.js';

/** A process that Python asked for. launchtest starts it, so it is captured, stopped and swept like any other. */
export class PythonProcess extends ProcessAction {
  constructor(
    private readonly spawn: Spawn,
    private readonly onStart: (process: LaunchedProcess) => void,
  ) {
    const {
      cwd,
      env,
      shell,
      emulateTty,
      echo,
      sigtermTimeout,
      sigkillTimeout,
      respawn,
      respawnDelay,
      respawnMaxRetries,
    } = spawn;
    // Python has applied the prefix already.
    const options: ProcessOptions = {
      prefix: '',
      output: echo ? 'screen' : 'log',
      cwd,
      env,
      shell,
      emulateTty,
      sigtermTimeout,
      sigkillTimeout,
      respawn,
      respawnDelay,
      respawnMaxRetries,
    };
    super(options, {});
  }

  override describe(): string {
    return this.spawn.node?.split('/').at(-1) ?? this.spawn.name;
  }

  /** @internal */
  protected async command(context: LaunchContext): Promise<CommandPlan> {
    const { cmd, name, node } = this.spawn;
    if (node) context.execution.details = { node };
    return { cmd, name, aliases: node ? [this.describe(), node] : [] };
  }

  /** @internal */
  protected override started(process: LaunchedProcess): void {
    this.onStart(process);
  }
}

/** Tells of each start and exit of a process, until it has ended for good. */
export function followLives(
  id: number,
  process: LaunchedProcess,
  { launch }: LaunchContext,
  tell: (message: ToPython) => void,
): void {
  let told = 0;
  let awaited = true;
  const check = (): true | undefined => {
    for (let life; (life = process.lives[told >> 1]) && (told % 2 === 0 || !life.info.running); told++) {
      awaited = told % 2 === 1 && (!process.finished || life !== process.life);
      tell(
        told % 2 === 0
          ? { type: 'started', id, pid: life.info.pid }
          : { type: 'exited', id, returncode: returnCode(life.info), respawning: awaited },
      );
    }
    if (process.finished && awaited) tell({ type: 'gone', id });
    return process.finished || undefined;
  };
  void launch.changes.until(check, { signal: new AbortController().signal });
}
