import { inspect } from 'node:util';
import type { LaunchDescription } from '../launch/actions/launch-description.js';
import { UsageError } from '../launch/input/errors.js';
import { checkValue, either, FUNCTION, isPlainObject, listOf, OBJECT, rule } from '../launch/input/options.js';
import { shorten } from '../text/shorten.js';
import type { DescriptionArguments, Params } from './fixtures.js';

type Described<C> = LaunchDescription | { readonly description: LaunchDescription; readonly context?: C };

/** Says what to launch. It may also return a `context`, which its tests receive. */
export type DescriptionFunction<C = unknown, P = Params> = (
  args: DescriptionArguments<P>,
) => Described<C> | Promise<Described<C>>;

const PARAMETER_SETS = Symbol('parameter sets');

const GRID = rule('an object of lists', (value) => isPlainObject(value) && Object.values(value).every(Array.isArray));

function combinations(grid: Record<string, unknown[]>): Params[] {
  let sets: Params[] = [{}];
  for (const [name, choices] of Object.entries(grid)) {
    sets = sets.flatMap((set) => choices.map((choice) => ({ ...set, [name]: choice })));
  }
  return sets;
}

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
  const own: readonly Params[] = Array.isArray(values) ? values : combinations(values as Record<string, unknown[]>);
  if (own.length === 0) throw new UsageError('parametrize was given an empty list, so nothing would be tested.');
  const sets = own.flatMap((outer) => parameterSets(generate).map((inner) => ({ ...outer, ...inner })));
  const parametrized: typeof generate = (args) => generate(args);
  return Object.defineProperties(parametrized, { name: { value: generate.name }, [PARAMETER_SETS]: { value: sets } });
}

export function parameterSets(generate: object): readonly Params[] {
  return (generate as { [PARAMETER_SETS]?: readonly Params[] })[PARAMETER_SETS] ?? [{}];
}

const LONGEST_VALUE = 60;

/** An object or a function goes by its name, if it has one. */
function showValue(value: unknown): string {
  if (typeof value === 'string') return value;
  const name = (value as { name?: unknown } | null | undefined)?.name;
  if (typeof name === 'string' && name) return name;
  return inspect(value, { depth: 1, breakLength: Infinity });
}

function labelValue(value: unknown): string {
  const line = showValue(value).replace(/\p{Cc}/gu, (character) => JSON.stringify(character).slice(1, -1));
  return shorten(line, LONGEST_VALUE);
}

function labelRow(row: unknown): string {
  if (!isPlainObject(row)) return [row].flat().map(labelValue).join(', ');
  const fields = Object.entries(row).map(([name, value]) => `${name}=${labelValue(value)}`);
  return fields.join(', ');
}

/** A label for each row, such as `a=1, b=x`. Rows that would look alike are numbered. */
export function labelRows(rows: readonly unknown[]): string[] {
  const labels = rows.map(labelRow);
  const isUnique = (label: string): boolean => labels.indexOf(label) === labels.lastIndexOf(label);
  return labels.map((label, index) => (isUnique(label) ? label : `${label} #${index + 1}`));
}
