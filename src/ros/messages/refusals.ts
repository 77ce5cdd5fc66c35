// What a test is told when it gives a message something that its type cannot hold.
import { UsageError } from '../../launch/input/errors.js';
import { show } from '../../launch/input/options.js';
import { didYouMean } from '../../text/nearest-name.js';
import type { Field } from './definition.js';

export function fieldPath(path: string, name: string): string {
  return path ? `${path}.${name}` : name;
}

/**
 * Thrown from inside a message. Each level adds its step on the way out, so that a message which is right costs
 * no work on paths.
 */
export class Refusal extends Error {
  readonly #steps: (string | number)[] = [];

  constructor(private readonly word: (path: string, root: string) => string) {
    super();
  }

  static inside(step: string | number, error: unknown): unknown {
    if (error instanceof Refusal) error.#steps.unshift(step);
    return error;
  }

  /** `root` is the type of the whole message. */
  toError(root: string): UsageError {
    const path = this.#steps.reduce<string>(
      (outer, step) => (typeof step === 'number' ? `${outer}[${step}]` : fieldPath(outer, step)),
      '',
    );
    return new UsageError(this.word(path, root));
  }
}

export function wrongValue(expected: string, value: unknown): Refusal {
  return new Refusal((path, root) => `${path} of ${root} takes ${expected}, but was given ${show(value)}.`);
}

export function noObject(type: string, names: readonly string[], value: unknown): Refusal {
  return new Refusal((path, root) => {
    const subject = path ? `${path} of ${root}` : `A ${type}`;
    return `${subject} must be an object with the fields ${names.join(', ') || '(none)'}, but is ${show(value)}.`;
  });
}

export function describeUnknownField(type: string, name: string, names: readonly string[], path: string): string {
  const known = names.length > 0 ? `Its fields are: ${names.join(', ')}.` : 'It has no fields.';
  return `${type} has no field '${name}'${path && ` (in ${path})`}.${didYouMean(name, names)}\n${known}`;
}

export function checkFieldNames(given: object, fields: readonly Field[], type: string, path: string): void {
  const names = fields.map(({ name }) => name);
  const unknown = Object.keys(given).find((name) => !names.includes(name));
  if (unknown !== undefined) throw new UsageError(describeUnknownField(type, unknown, names, path));
}
