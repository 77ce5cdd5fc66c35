import { checkValue, SECONDS, snapshot } from '../input/options.js';
import { Action, ENTITIES, ROLE, type ActionOptions, type Entities } from '../model/action.js';
import type { ActionRole } from '../model/contract.js';

/** Options of `LaunchDescription`. */
export interface LaunchDescriptionOptions extends ActionOptions {
  /** Seconds that each process may take to become ready, and the launch to reach `ReadyToTest`. Default 30. */
  readonly readyTimeout?: number;
}

/** The actions of a launch, in order. It is an immutable value, and can serve many launches. */
export class LaunchDescription extends Action<LaunchDescriptionOptions> {
  readonly #entities: Entities;

  constructor(entities: Entities = [], options?: LaunchDescriptionOptions) {
    super(options, { readyTimeout: SECONDS });
    for (const item of [entities].flat()) checkValue('LaunchDescription', 'each item', item, ENTITIES);
    this.#entities = snapshot(entities);
  }

  /** @internal */
  override get [ROLE](): ActionRole {
    return 'list';
  }

  execute(): Entities {
    return this.#entities;
  }

  override children(): readonly Entities[] {
    return [this.#entities];
  }
}
