import { UsageError } from '../input/errors.js';
import { checkOptions, SECONDS, type Schema } from '../input/options.js';
import type { LaunchContext, Resource } from '../model/contract.js';
import { BUILT_IN_KINDS } from './built-in-kinds.js';
import type { ReadyCondition, ReadyKind } from './ready-condition.js';

/** Kinds beyond the built-in ones, by the option that selects each. Whoever runs a launch may provide some. */
export const extraReadyKinds: Resource<Readonly<Record<string, ReadyKind>>> = () => ({});

/** Checks a condition's options, and gives the kinds that they select. */
export function kindsOf(owner: string, condition: ReadyCondition, context: LaunchContext): ReadyKind[] {
  const kinds = { ...BUILT_IN_KINDS, ...context.launch.resource(extraReadyKinds) };
  const selected = Object.entries(kinds)
    .filter(([key]) => (condition as Record<string, unknown>)[key] !== undefined)
    .map(([, kind]) => kind);
  const schemaOf = (some: readonly ReadyKind[]): Schema =>
    Object.assign({ timeout: SECONDS }, ...some.map(({ schema }) => schema));
  checkOptions(owner, condition, schemaOf(Object.values(kinds)));
  const idle = Object.keys(condition).find((key) => !(key in schemaOf(selected)) && !(key in kinds));
  if (selected.length === 0 || idle) {
    const names = Object.keys(kinds).filter((key) => !idle || idle in kinds[key]!.schema);
    throw new UsageError(`${owner} ${idle ? `has '${idle}', and so ` : ''}needs one of: ${names.join(', ')}.`);
  }
  return selected;
}
