import type { SourceLocation } from '../../text/source-location.js';
import { CallSite } from '../input/call-site.js';
import { checkOptions, isPlainObject, oneOrMany, rule, snapshot, type Schema } from '../input/options.js';
import { CONDITION, type Condition } from './conditions.js';
import type { ActionRole, Entity, Later, LaunchContext, Nested } from './contract.js';

/** Options that every action takes. */
export interface ActionOptions {
  /** The action is skipped unless this holds. */
  readonly condition?: Condition;
  /** The action waits until these actions, or processes of these names, are ready. It is also stopped before them. */
  readonly after?: Action | string | readonly (Action | string)[];
}

/** Actions to execute in order. Lists may nest, and empty values are passed over. */
export type Entities = Nested<Action>;

/** A function that yields actions later, in a handler or a loop. */
export type EntitiesCallback = Later<Action>;

const ACTION_SCHEMA: Schema = {
  condition: CONDITION,
  after: oneOrMany(
    rule('an action or a process name', (value) => value instanceof Action || typeof value === 'string'),
  ),
};

/** A symbol, so that it cannot clash with a member of a user's own action. */
export const ROLE = Symbol('role');

/** An action whose absence would let a run pass unnoticed announces itself here when it is made. */
export const ESSENTIAL_ACTION_CHANNEL = 'launchtest:essential-action';

/** Something that a launch does. Extend it and implement `execute` to write your own; keep no state in it. */
export abstract class Action<Options extends ActionOptions = ActionOptions> implements Entity {
  /** The options that it was made with. */
  readonly options: Readonly<Options>;
  #origin: CallSite | { readonly location: SourceLocation | undefined } = new CallSite();

  constructor(options?: Options);
  /** @internal */
  constructor(options: Options | undefined, schema: Schema);
  constructor(options: Options = {} as Options, schema?: Schema) {
    if (schema || !isPlainObject(options)) {
      this.options = checkOptions(new.target.name, options, { ...schema, ...ACTION_SCHEMA });
    } else {
      checkOptions(new.target.name, { condition: options.condition, after: options.after }, ACTION_SCHEMA);
      this.options = snapshot(options);
    }
  }

  /** Does the work. The actions that it returns are executed next. */
  abstract execute(context: LaunchContext): Entities | Promise<Entities>;

  /** A few words that tell this action from others of its class, for `--print-launch` and error messages. */
  describe(): string {
    return '';
  }

  /** The actions that it may execute, as far as they are known beforehand. */
  children(): readonly (Entities | EntitiesCallback)[] {
    return [];
  }

  /** @internal */
  get [ROLE](): ActionRole | undefined {
    return undefined;
  }

  /** @internal Where the action was written. */
  get location(): SourceLocation | undefined {
    this.#origin = { location: this.#origin.location };
    return this.#origin.location;
  }

  /** @internal For actions that are read from a launch file. */
  locatedAt(location: SourceLocation): this {
    this.#origin = { location };
    return this;
  }
}

function isEntities(value: unknown): value is Entities {
  if (Array.isArray(value)) return value.every(isEntities);
  const isEmpty = value === undefined || value === null || value === false;
  return isEmpty || value instanceof Action;
}

export const ENTITIES = rule('an action or a list of actions', isEntities);

export function actionsOf(entities: Nested<Entity>): Action[] {
  if (Array.isArray(entities)) return entities.flatMap(actionsOf);
  return entities instanceof Action ? [entities] : [];
}

/** The given actions and callbacks, and all that are known to lie inside them. */
export function* walk(items: readonly (Nested<Entity> | Later<Entity>)[]): Generator<Action | Later<Entity>> {
  for (const item of items) {
    if (typeof item === 'function') yield item;
    else {
      for (const action of actionsOf(item)) {
        yield action;
        yield* walk(action.children());
      }
    }
  }
}

export function roleOf(item: Action | Later<Entity>): ActionRole | undefined {
  return item instanceof Action ? item[ROLE] : undefined;
}

/** Names an action in an error message. */
export function labelOf(action: Action): string {
  return `${action.constructor.name} ${action.describe()}`.trim();
}
