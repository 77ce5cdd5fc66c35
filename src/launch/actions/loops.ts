import { LaunchError } from '../input/errors.js';
import {
  checkValue,
  either,
  FUNCTION,
  isPlainObject,
  listOf,
  OBJECT,
  required,
  show,
  snapshot,
} from '../input/options.js';
import { parseYamlValue } from '../input/typed-values.js';
import { Action, type ActionOptions, type Entities, type EntitiesCallback } from '../model/action.js';
import type { LaunchContext, Substitutable } from '../model/contract.js';
import { performNumber } from '../model/perform-typed.js';
import { checkText, describeText, TEXT } from '../model/substitution.js';

/** Rounds that all the loops of one launch may add up to. */
const MOST_ROUNDS = 100_000;
const TOO_MANY = `Loops have more rounds than the limit of ${MOST_ROUNDS} for one launch. Check their lengths.`;

const roundCounter = (): { count: number } => ({ count: 0 });

export interface LoopOptions<Item> extends ActionOptions {
  /** Gives the actions of one round. */
  readonly function: (item: Item, context: LaunchContext) => Entities | Promise<Entities>;
}

/** The base of the loops. */
export abstract class Loop<Item> extends Action<LoopOptions<Item>> {
  /** @internal */
  constructor(options: LoopOptions<Item>) {
    super(options, { function: required(FUNCTION) });
  }

  /** @internal */
  protected abstract items(context: LaunchContext): Promise<Iterable<Item>>;

  override children(): readonly EntitiesCallback[] {
    return [this.options.function];
  }

  async execute(context: LaunchContext): Promise<void> {
    const items = [...(await this.items(context))];
    const rounds = context.launch.resource(roundCounter);
    rounds.count += items.length;
    if (rounds.count > MOST_ROUNDS) throw new LaunchError(TOO_MANY);
    for (const item of items) await context.visit(await this.options.function(item, context));
  }
}

/** Executes a function's actions for each index from 0, as many times as a substitution says. */
export class ForLoop extends Loop<number> {
  readonly #length: Substitutable;

  constructor(length: Substitutable, options: LoopOptions<number>) {
    super(options);
    this.#length = checkText(this, 'the length', length);
  }

  override describe(): string {
    return `${describeText(this.#length)} times`;
  }

  /** @internal */
  protected async items(context: LaunchContext): Promise<Iterable<number>> {
    const length = await performNumber('The length of a loop', this.#length, context, { least: 0, whole: true });
    if (length > MOST_ROUNDS) throw new LaunchError(TOO_MANY);
    return new Array(length).keys();
  }
}

/** Executes a function's actions for each object of a list, or of text such as `{name: a, id: 1}; {name: b, id: 2}`. */
export class ForEach<Item extends object = Record<string, unknown>> extends Loop<Item> {
  readonly #values: readonly Item[] | Substitutable;

  constructor(inputValues: readonly Item[] | Exclude<Substitutable, readonly unknown[]>, options: LoopOptions<Item>) {
    super(options);
    this.#values = snapshot(checkValue('ForEach', 'the values', inputValues, either(listOf(OBJECT), TEXT)));
  }

  /** @internal */
  protected async items(context: LaunchContext): Promise<Iterable<Item>> {
    const values = this.#values;
    if (Array.isArray(values) && values.every(isPlainObject)) return values as Item[];
    return parseRounds(await context.perform(values as Substitutable)).map((item) => toPlain(item) as Item);
  }
}

/** Reads YAML mappings with semicolons between them. An empty or null one is no round. */
export function parseRounds(values: string): ReadonlyMap<unknown, unknown>[] {
  return values.split(';').flatMap((written) => {
    const text = written.trim();
    const item = parseYamlValue(text);
    if (item === null) return [];
    if (item instanceof Map) return [item];
    throw new LaunchError(
      `Each value of a ForEach must be a YAML mapping such as {name: a}, but one is ${show(text)}.`,
    );
  });
}

function toPlain(value: unknown): unknown {
  if (value instanceof Map) return Object.fromEntries([...value].map(([key, item]) => [key, toPlain(item)]));
  if (Array.isArray(value)) return value.map(toPlain);
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}
