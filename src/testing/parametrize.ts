import { inspect } from 'node:util';
import type { LaunchDescription } from '../launch/actions/launch-description.js';
import { UsageError } from '../launch/input/errors.js';
import { checkValue, either, FUNCTION, isPlainObject, listOf, OBJECT, rule } from '../launch/input/options.js';
import type { DescriptionArguments, Params } from './fixtures.js';

type Described<C> = LaunchDescription | { readonly description: LaunchDescription; readonly context?: C };

/** Says what to launch. It may also return a `context`, which its tests receive. */
export type DescriptionFunction<C = unknown, P = Params> = (
  args: DescriptionArguments<P>,
) => Described<C> | Promise<Described<C>>;

const PARAMETER_SETS = Symbol('parameter sets');

const GRID = rule('an object of lists', (value) => isPlainObject(value) && Object.values(value).every(Array.isArray));

/** Makes a description function that is launched once for each object of the list. */
export function parametrize<P extends object, C = unknown>(
  sets: readonly P[],
  generate: DescriptionFunction<C, P>,
): DescriptionFunction<C, P>;
/** Makes a description function that is launched once for each combination of the values. */
export function parametrize<Grid extends Readonly<Record<string, readonly unknown[]>>, C = unknown>(
  grid: Grid,
  generate: DescriptionFunction<C, { readonly [Key in keyof Grid]: Grid[Key][number] }>,
): DescriptionFunction<C, { readonly [Key in keyof Grid]: Grid[Key][number] }>;
export function parametrize(
  values: object,
  generate: DescriptionFunction<unknown, never>,
): DescriptionFunction<unknown, never> {
  checkValue('parametrize', 'the first argument', values, either(GRID, listOf(OBJECT)));
  checkValue('parametrize', 'the second argument', generate, FUNCTION);
  const own: readonly Params[] = Array.isArray(values)
    ? values
    : Object.entries(values as Record<string, unknown[]>).reduce<Params[]>(
        (sets, [name, choices]) => sets.flatMap((set) => choices.map((choice) => ({ ...set, [name]: choice }))),
        [{}],
      );
  if (own.length === 0) throw new UsageError('parametrize was given an empty list, so nothing would be tested.');
  const sets = own.flatMap((outer) => parameterSets(generate).map((inner) => ({ ...outer, ...inner })));
  const parametrized: typeof generate = (args) => generate(args);
  return Object.defineProperties(parametrized, { name: { value: generate.name }, [PARAMETER_SETS]: { value: sets } });
}

export function parameterSets(generate: object): readonly Params[] {
  return (generate as { [PARAMETER_SETS]?: readonly Params[] })[PARAMETER_SETS] ?? [{}];
}

const LONGEST_VALUE = 60;

function labelValue(value: unknown): string {
  const name =
    typeof value === 'object' || typeof value === 'function' ? (value as { name?: unknown } | null)?.name : undefined;
  const text =
    typeof value === 'string'
      ? value
      : typeof name === 'string' && name
        ? name
        : inspect(value, { depth: 1, breakLength: Infinity });
  const line = text.replace(/\p{Cc}/gu, (character) => JSON.stringify(character).slice(1, -1));
  return line.length > LONGEST_VALUE ? `${line.slice(0, LONGEST_VALUE)}…` : line;
}

/** A label for each row, such as `a=1, b=x`. Rows that would look alike are numbered. */
export function labelRows(rows: readonly unknown[]): string[] {
  const labels = rows.map((row) =>
    isPlainObject(row)
      ? Object.entries(row)
          .map(([name, value]) => `${name}=${labelValue(value)}`)
          .join(', ')
      : [row].flat().map(labelValue).join(', '),
  );
  return labels.map((label, index) =>
    labels.indexOf(label) === labels.lastIndexOf(label) ? label : `${label} #${index + 1}`,
  );
}
