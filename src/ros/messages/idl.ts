// Types are read from the .idl files that a build installs. Those always agree with the compiled type
// support, whereas a .msg file may be a link to a source that has been edited since.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { LaunchError, messageOf, UsageError } from '../../launch/input/errors.js';
import { didYouMean } from '../../text/nearest-name.js';
import { findPackageShare, readResources, type Environment } from '../workspace/ament-index.js';
import type { Definitions, Struct } from './definition.js';
import { impliedStructs } from './idl/implied-structs.js';
import { parseStructs } from './idl/structs.js';

const PART_ENDINGS: ReadonlyMap<string, RegExp> = new Map([
  ['srv', /_(?:Request|Response|Event)$/],
  ['action', /_(?:Goal|Result|Feedback|FeedbackMessage|(?:SendGoal|GetResult)_(?:Request|Response|Event))$/],
]);

function typesIn(folder: string): string[] {
  const files = existsSync(folder) ? readdirSync(folder) : [];
  return files.filter((file) => file.endsWith('.idl')).map((file) => file.slice(0, -'.idl'.length));
}

/** The service or action that a type is a part of, or else the type itself. */
function wholeOf(type: string): string {
  const ending = PART_ENDINGS.get(type.split('/')[1]!);
  return ending ? type.replace(ending, '') : type;
}

/** The messages, services and actions of the packages on `AMENT_PREFIX_PATH`. */
export class InstalledTypes {
  readonly #known = new Map<string, Struct>();

  constructor(private readonly environment: Environment) {}

  /** All of them, in alphabetical order. */
  list(): string[] {
    const types = [...readResources('rosidl_interfaces', this.environment)].flatMap(([pkg, files]) =>
      Array.from(files.matchAll(/^(\w+\/\w+)\.idl$/gm), ([, type]) => `${pkg}/${type}`),
    );
    return types.sort();
  }

  /** A message, or a part of a service or an action. */
  struct(type: string): Struct {
    const known = this.#known.get(type);
    if (known) return known;
    const whole = wholeOf(type);
    const parts = this.parts(whole);
    for (const [name, struct] of parts) this.#known.set(name, struct);
    if (parts.has(type)) return parts.get(type)!;
    throw new UsageError(`${this.#pathOf(whole)} does not define ${type.split('/')[2]}.`);
  }

  /** What a message, a service or an action consists of, by full names. */
  parts(whole: string): Map<string, Struct> {
    const path = this.#pathOf(whole);
    const parts = new Map<string, Struct>();
    try {
      const written = parseStructs(readFileSync(path, 'utf8'));
      for (const [name, struct] of written) parts.set(`${dirname(whole)}/${name}`, struct);
    } catch (error) {
      throw new LaunchError(`${path} cannot be read: ${messageOf(error)}.`);
    }
    for (const [ending, fields] of Object.entries(impliedStructs(whole))) {
      parts.set(whole + ending, { fields, constants: [] });
    }
    return parts;
  }

  #pathOf(whole: string): string {
    const [pkg, folder, name] = whole.split('/') as [string, string, string];
    let path: string;
    try {
      path = join(findPackageShare(pkg, this.environment), folder, `${name}.idl`);
    } catch (error) {
      throw new UsageError(`The type ${whole} is not installed. ${messageOf(error)}`);
    }
    if (existsSync(path)) return path;
    const hint = didYouMean(name, typesIn(dirname(path)));
    throw new UsageError(`The type ${whole} is not installed: ${path} does not exist.${hint}`);
  }
}

/** The fields of the types on `AMENT_PREFIX_PATH`. */
export function installedDefinitions(environment: Environment): Definitions {
  const types = new InstalledTypes(environment);
  return (type) => types.struct(type).fields;
}
