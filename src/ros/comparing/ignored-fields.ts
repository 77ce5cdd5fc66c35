import { UsageError } from '../../launch/input/errors.js';
import { isList, isPlainObject } from '../../launch/input/options.js';
import { peek } from '../messages/lazy-lists.js';
import { fieldPath } from '../messages/refusals.js';
import { noSuchField } from './match-message.js';

/** Says why a path names no field. A list stands for each of its items, so an empty one lets any path through. */
function faultOf(value: unknown, steps: readonly string[], path: string): string | undefined {
  const [name, ...rest] = steps;
  if (name === undefined) return undefined;
  if (isList(value)) return value.length > 0 ? faultOf(value[0], steps, path) : undefined;
  if (!isPlainObject(value)) return `${path} has no fields.`;
  if (name.includes('[')) return 'Write a path with no index: it goes through every item of a list.';
  if (!Object.hasOwn(value, name)) return noSuchField(name, value, path);
  return faultOf(peek(value, name), rest, fieldPath(path, name));
}

/** Refuses a path that names a field of none of the messages. */
export function checkIgnored(matcher: string, messages: readonly unknown[], paths: readonly string[]): void {
  for (const path of paths) {
    const faults = messages.map((message) => faultOf(message, path.split('.'), ''));
    if (faults.every(Boolean)) throw new UsageError(`${matcher} cannot ignore '${path}'. ${faults[0]}`);
  }
}

/** A copy without the fields at these paths. */
export function withoutFields(value: unknown, paths: readonly string[]): unknown {
  if (paths.length === 0) return value;
  if (Array.isArray(value)) return value.map((item) => withoutFields(item, paths));
  if (!isPlainObject(value)) return value;
  const inside = (name: string): string[] =>
    paths.filter((path) => path.startsWith(`${name}.`)).map((path) => path.slice(name.length + 1));
  const kept = Object.keys(value).filter((name) => !paths.includes(name));
  return Object.fromEntries(kept.map((name) => [name, withoutFields(peek(value, name), inside(name))]));
}
