import { UsageError } from '../input/errors.js';
import { checkOptions, SECONDS, type Schema } from '../input/options.js';
import type { LaunchContext, Resource } from '../model/contract.js';
import { BUILT_IN_KINDS } from './built-in-kinds.js';
import type { ReadyCondition, ReadyKind } from './ready-condition.js';

/** Kinds beyond the built-in ones, by the option that selects each. Whoever runs a launch may provide some. */
export const extraReadyKinds: Resource<Readonly<Record<string, ReadyKind>>> = () => ({});

function schemaOf(kinds: readonly ReadyKind[]): Schema {
  return Object.assign({ timeout: SECONDS }, ...kinds.map(({ schema }) => schema));
}

/** Checks a condition's options, and gives the kinds that they select. */
export function kindsOf(owner: string, condition: ReadyCondition, context: LaunchContext): ReadyKind[] {
  const kinds = { ...BUILT_IN_KINDS, ...context.launch.resource(extraReadyKinds) };
  const isGiven = (key: string): boolean => (condition as Record<string, unknown>)[key] !== undefined;
  const selected = Object.entries(kinds)
    .filter(([key]) => isGiven(key))
    .map(([, kind]) => kind);
  checkOptions(owner, condition, schemaOf(Object.values(kinds)));

  const used = schemaOf(selected);
  const orphan = Object.keys(condition).find((key) => isGiven(key) && !(key in used));
  if (orphan) {
    const owners = Object.keys(kinds).filter((key) => orphan in kinds[key]!.schema);
    throw new UsageError(`${owner} has '${orphan}', and so needs one of: ${owners.join(', ')}.`);
  }
  if (selected.length === 0) throw new UsageError(`${owner} needs one of: ${Object.keys(kinds).join(', ')}.`);
  return selected;
}
