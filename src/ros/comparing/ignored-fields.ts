import { UsageError } from '../../launch/input/errors.js';
import { isList, isPlainObject } from '../../launch/input/options.js';
import { peek } from '../messages/lazy-lists.js';
import { fieldPath } from '../messages/refusals.js';
import { noSuchField } from './match-message.js';

/** A list stands for each of its items, so an empty one lets any path through. */
function checkPath(value: unknown, steps: readonly string[], path: string, refuse: (why: string) => never): void {
  const [name, ...rest] = steps;
  if (name === undefined) return;
  if (isList(value)) {
    if (value.length > 0) checkPath(value[0], steps, path, refuse);
    return;
  }
  if (!isPlainObject(value)) refuse(`${path} has no fields.`);
  if (name.includes('[')) refuse('Write a path with no index: it goes through every item of a list.');
  if (!Object.hasOwn(value, name)) refuse(noSuchField(name, value, path));
  checkPath(peek(value, name), rest, fieldPath(path, name), refuse);
}

/** Refuses a path that names no field of the message. */
export function checkIgnored(message: unknown, paths: readonly string[]): void {
  for (const path of paths) {
    checkPath(message, path.split('.'), '', (why) => {
      throw new UsageError(`toMatchMessageFile cannot ignore '${path}'. ${why}`);
    });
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
