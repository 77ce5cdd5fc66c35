import { mkdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { findExecutable } from '../../process/executable.js';
import { CallSite } from '../input/call-site.js';
import { LaunchError } from '../input/errors.js';
import { checkOptions, checkValue, listOf, required, snapshot } from '../input/options.js';
import { readTextFile } from '../input/text-file.js';
import type { LaunchContext, Substitutable } from '../model/contract.js';
import { checkText, describeCall, describeText, performEach, Substitution, TEXT } from '../model/substitution.js';

function appendPart(path: string, part: string): string {
  if (path === '' || part.startsWith('/')) return part;
  return path.endsWith('/') ? path + part : `${path}/${part}`;
}

/** As in Python, a part that is absolute drops those before it. */
export function joinPath(parts: readonly string[]): string {
  return parts.reduce(appendPart, '');
}

/** Joins parts with slashes. As in Python, a part that is absolute drops those before it. */
export class PathJoinSubstitution extends Substitution {
  readonly #parts: readonly Substitutable[];

  constructor(parts: readonly Substitutable[]) {
    super();
    this.#parts = snapshot(checkValue('PathJoinSubstitution', 'its argument', parts, listOf(TEXT)));
  }

  async perform(context: LaunchContext): Promise<string> {
    return joinPath(await performEach(this.#parts, context));
  }

  override describe(): string {
    return this.#parts.map(describeText).join('/');
  }
}

/** The path of a program on `PATH`. */
export class FindExecutable extends Substitution {
  readonly #name: Substitutable;

  constructor(options: { readonly name: Substitutable }) {
    super();
    this.#name = checkOptions('FindExecutable', options, { name: required(TEXT) }).name;
  }

  async perform(context: LaunchContext): Promise<string> {
    const name = await context.perform(this.#name);
    const path = findExecutable(name, context.environment.PATH, context.launch.host.cwd);
    if (!path) {
      throw new LaunchError(
        `The program '${name}' is not on PATH (${context.environment.PATH}). Install it, or add its folder.`,
      );
    }
    return path;
  }

  override describe(): string {
    return describeCall('find-exec', this.#name);
  }
}

/** The text of a file. */
export class FileContent extends Substitution {
  readonly #path: Substitutable;

  constructor(path: Substitutable) {
    super();
    this.#path = checkText(this, 'the path', path);
  }

  async perform(context: LaunchContext): Promise<string> {
    return readTextFile(resolve(context.launch.host.cwd, await context.perform(this.#path)));
  }

  override describe(): string {
    return describeCall('file-content', this.#path);
  }
}

/** The path of the file in which this substitution is written. */
export class ThisLaunchFile extends Substitution {
  readonly #site = new CallSite();

  perform(): string {
    const file = this.#site.location?.file;
    if (!file) {
      throw new LaunchError(`${this.constructor.name} cannot tell which file it is in. Use import.meta.filename.`);
    }
    return file;
  }
}

/** The directory of the file in which this substitution is written. */
export class ThisLaunchFileDir extends ThisLaunchFile {
  override perform(): string {
    return dirname(super.perform());
  }
}

/** The directory that holds the logs of this launch. */
export class LaunchLogDir extends Substitution {
  perform({ launch, dryRun }: LaunchContext): string {
    if (!dryRun) mkdirSync(launch.host.logDir, { recursive: true });
    return launch.host.logDir;
  }
}
