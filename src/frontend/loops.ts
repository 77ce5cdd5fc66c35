// <for> and <for_each>, whose actions read the round's values through substitutions.
import { ForLoop, Loop, parseRounds } from '../launch/actions/loops.js';
import { LaunchError } from '../launch/input/errors.js';
import { pythonText } from '../launch/input/typed-values.js';
import { Action, type ActionOptions, type Entities } from '../launch/model/action.js';
import type { LaunchContext, Substitutable } from '../launch/model/contract.js';
import { describeCall, describeText, Substitution } from '../launch/model/substitution.js';
import { didYouMean } from '../text/nearest-name.js';

type Variables = ReadonlyMap<string, string>;

function variablesOf({ locals }: LaunchContext): Variables {
  return (locals.loopVariables as Variables | undefined) ?? new Map();
}

class Round extends Action {
  constructor(
    private readonly variables: Variables,
    private readonly actions: Entities,
  ) {
    super();
  }

  override describe(): string {
    return [...this.variables].map(([name, value]) => `${name} = ${value}`).join(', ');
  }

  execute(context: LaunchContext): Promise<void> {
    const loopVariables = new Map([...variablesOf(context), ...this.variables]);
    return context.with({ locals: { loopVariables } }).visit(this.actions);
  }
}

export function countingLoop(name: string, length: Substitutable, actions: Entities, options: ActionOptions): Action {
  const round = (index: number): Round => new Round(new Map([[name, String(index)]]), actions);
  return new ForLoop(length, { ...options, function: round });
}

/** Unlike TypeScript's ForEach, it keeps YAML's types to the end, so that 1.0 stays 1.0. */
export class ForEach extends Loop<Variables> {
  constructor(
    private readonly values: Substitutable,
    actions: Entities,
    options: ActionOptions,
  ) {
    super({ ...options, function: (variables) => new Round(variables, actions) });
  }

  override describe(): string {
    return describeText(this.values);
  }

  /** @internal */
  protected async items(context: LaunchContext): Promise<Iterable<Variables>> {
    return parseRounds(await context.perform(this.values)).map(
      (round) => new Map([...round].map(([name, value]) => [String(name), pythonText(value)])),
    );
  }
}

/** `$(for-var name)` and `$(index name)`. */
export class LoopVariable extends Substitution {
  constructor(
    private readonly spelling: string,
    private readonly name: Substitutable,
    private readonly fallback?: Substitutable,
  ) {
    super();
  }

  async perform(context: LaunchContext): Promise<string> {
    const name = await context.perform(this.name);
    const variables = variablesOf(context);
    const value = variables.get(name) ?? this.fallback;
    if (value === undefined) {
      throw new LaunchError(
        `No enclosing for or for_each gives '${name}' a value.${didYouMean(name, variables.keys())}`,
      );
    }
    return context.perform(value);
  }

  override describe(): string {
    return describeCall(this.spelling, this.name, this.fallback);
  }
}
