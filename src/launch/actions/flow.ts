import { describeEnding } from '../../process/ending.js';
import type { ProcessExited } from '../events/events.js';
import { LaunchError } from '../input/errors.js';
import { FUNCTION, required } from '../input/options.js';
import { Action, ROLE, type ActionOptions, type Entities } from '../model/action.js';
import type { ActionRole, LaunchContext, Substitutable } from '../model/contract.js';
import { describeText, TEXT } from '../model/substitution.js';

type Opaque = (context: LaunchContext) => Entities | Promise<Entities>;

/** Calls a function with the launch context, and executes the actions that it returns. The launch waits for it. */
export class OpaqueFunction extends Action<ActionOptions & { readonly function: Opaque }> {
  constructor(options: ActionOptions & { readonly function: Opaque }) {
    super(options, { function: required(FUNCTION) });
  }

  override describe(): string {
    return this.options.function.name.replace(/^function$/, '');
  }

  override children(): readonly Opaque[] {
    return [this.options.function];
  }

  execute(context: LaunchContext): Entities | Promise<Entities> {
    return context.launch.host.mode === 'show-args' ? undefined : this.options.function(context);
  }
}

/** Shuts the launch down. Active tests that have not finished by then are errors. */
export class Shutdown extends Action<ActionOptions & { readonly reason?: Substitutable }> {
  constructor(options?: ActionOptions & { readonly reason?: Substitutable }) {
    super(options, { reason: TEXT });
  }

  /** @internal */
  override get [ROLE](): ActionRole {
    return 'inert';
  }

  override describe(): string {
    return describeText(this.options.reason ?? '');
  }

  async execute(context: LaunchContext): Promise<void> {
    if (context.dryRun) return;
    const { launch, locals } = context;
    const exit = locals.event?.name === 'process-exited' ? (locals.event as ProcessExited) : undefined;
    const inOwnOnExit = context.execution.lineage().some(({ action }) => action === exit?.action);
    if (exit?.respawning && inOwnOnExit) return;
    const given = await context.perform(this.options.reason ?? '');
    const cause = exit ? `${exit.processName} ${describeEnding(exit)}` : 'a Shutdown action was executed';
    const reason = given ? `${cause} (${given})` : cause;
    const processes = launch.processes.filter(({ name }) => name === exit?.processName);
    const error = new LaunchError(`The launch was shut down because ${reason}.`, {
      processes,
      location: this.location,
    });
    void launch.shutdown(reason, error);
  }
}
