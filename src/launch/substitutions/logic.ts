import { checkOptions } from '../input/options.js';
import { parsePythonFloat } from '../input/typed-values.js';
import type { LaunchContext, Substitutable } from '../model/contract.js';
import { performBoolean } from '../model/perform-typed.js';
import { checkText, describeCall, performEach, Substitution, TEXT } from '../model/substitution.js';

/** The base of the substitutions that give `true` or `false`. */
export abstract class Predicate extends Substitution {
  /** @internal */
  protected readonly operands: readonly Substitutable[];
  readonly #name: string;

  /** @internal */
  constructor(name: string, operands: readonly Substitutable[]) {
    super();
    this.#name = name;
    this.operands = operands.map((operand) => checkText(this, 'each operand', operand));
  }

  /** @internal */
  protected abstract holds(context: LaunchContext): Promise<boolean>;

  /** @internal Every operand is checked, even one that cannot change the result. */
  protected async truths(context: LaunchContext): Promise<boolean[]> {
    const truths: boolean[] = [];
    for (const operand of this.operands) {
      truths.push(await performBoolean(`An operand of ${this.describe()}`, operand, context));
    }
    return truths;
  }

  async perform(context: LaunchContext): Promise<string> {
    return String(await this.holds(context));
  }

  override describe(): string {
    return describeCall(this.#name, ...this.operands);
  }
}

/** `true` if the value is false. */
export class NotSubstitution extends Predicate {
  constructor(value: Substitutable) {
    super('not', [value]);
  }

  /** @internal */
  protected async holds(context: LaunchContext): Promise<boolean> {
    return !(await this.truths(context))[0];
  }
}

/** `true` if every value is true. */
export class AllSubstitution extends Predicate {
  constructor(...values: readonly Substitutable[]) {
    super(new.target === AllSubstitution ? 'all' : 'and', values);
  }

  /** @internal */
  protected async holds(context: LaunchContext): Promise<boolean> {
    return (await this.truths(context)).every(Boolean);
  }
}

/** `true` if any value is true. */
export class AnySubstitution extends Predicate {
  constructor(...values: readonly Substitutable[]) {
    super(new.target === AnySubstitution ? 'any' : 'or', values);
  }

  /** @internal */
  protected async holds(context: LaunchContext): Promise<boolean> {
    return (await this.truths(context)).some(Boolean);
  }
}

/** `true` if both values are true. */
export class AndSubstitution extends AllSubstitution {
  constructor(left: Substitutable, right: Substitutable) {
    super(left, right);
  }
}

/** `true` if either value is true. */
export class OrSubstitution extends AnySubstitution {
  constructor(left: Substitutable, right: Substitutable) {
    super(left, right);
  }
}

const BOOLEAN_TEXT = /^(?:true|false|1|0)$/i;
const TRUE_TEXT = /^(?:true|1)$/i;
const RELATIVE_TOLERANCE = 1e-9;

function areClose(a: number, b: number): boolean {
  const difference = Math.abs(a - b);
  const allowed = RELATIVE_TOLERANCE * Math.max(Math.abs(a), Math.abs(b));
  return a === b || (Number.isFinite(difference) && difference <= allowed);
}

/** `true` if the values are equal: as booleans if both are, else as numbers if both are, else as text. */
export class EqualsSubstitution extends Predicate {
  constructor(left: Substitutable | null, right: Substitutable | null) {
    const operands = [left, right].map((operand) => (operand === null ? '' : operand));
    super(new.target === EqualsSubstitution ? 'equals' : 'not-equals', operands);
  }

  /** @internal */
  protected async holds(context: LaunchContext): Promise<boolean> {
    const [left = '', right = ''] = await performEach(this.operands, context);
    if (BOOLEAN_TEXT.test(left) && BOOLEAN_TEXT.test(right)) return TRUE_TEXT.test(left) === TRUE_TEXT.test(right);
    const [a, b] = [left, right].map(parsePythonFloat);
    return a === undefined || b === undefined ? left === right : areClose(a, b);
  }
}

/** The opposite of `EqualsSubstitution`. */
export class NotEqualsSubstitution extends EqualsSubstitution {
  /** @internal */
  protected override async holds(context: LaunchContext): Promise<boolean> {
    return !(await super.holds(context));
  }
}

/** One of two values, by a condition. Only the chosen one is performed, and one that is left out is empty. */
export class IfElseSubstitution extends Substitution {
  readonly #condition: Substitutable;
  readonly #values: { readonly ifValue?: Substitutable; readonly elseValue?: Substitutable };

  constructor(
    condition: Substitutable,
    options: { readonly ifValue?: Substitutable; readonly elseValue?: Substitutable },
  ) {
    super();
    this.#condition = checkText(this, 'the condition', condition);
    this.#values = checkOptions('IfElseSubstitution', options, { ifValue: TEXT, elseValue: TEXT });
  }

  async perform(context: LaunchContext): Promise<string> {
    const holds = await performBoolean(`The condition of ${this.describe()}`, this.#condition, context);
    return context.perform(this.#values[holds ? 'ifValue' : 'elseValue'] ?? '');
  }

  override describe(): string {
    return describeCall('if', this.#condition, this.#values.ifValue ?? "''", this.#values.elseValue);
  }
}
