import { statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { launchFileReader } from '../../launch/actions/file-reader.js';
import { checkOptions, isPlainObject, listOf, rule } from '../../launch/input/options.js';
import { readFileBytes } from '../../launch/input/text-file.js';
import type { TypedValue } from '../../launch/input/typed-values.js';
import type { LaunchContext, Substitutable } from '../../launch/model/contract.js';
import { performBoolean } from '../../launch/model/perform-typed.js';
import { checkText, isSubstitutable, TEXT } from '../../launch/model/substitution.js';
import { evaluateParameter, evaluateParameters, type ParameterInput, type ParameterMap } from './parameter-values.js';

/** A YAML file of parameters. With `allowSubsts`, the `$(...)` substitutions in it are performed. */
export class ParameterFile {
  readonly #path: Substitutable;
  readonly #allowSubsts: Substitutable;

  constructor(paramFile: Substitutable, options: { readonly allowSubsts?: Substitutable } = {}) {
    this.#path = checkText(this, 'the path', paramFile);
    this.#allowSubsts = checkOptions('ParameterFile', options, { allowSubsts: TEXT }).allowSubsts ?? false;
  }

  /** @internal Gives the path of the file to pass to a node. */
  async evaluate(context: LaunchContext): Promise<string> {
    const { host } = context.launch;
    const path = resolve(host.cwd, await context.perform(this.#path));
    // Reading a file that is not there raises the error that says so.
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) readFileBytes(path, 'parameter file');
    const expands = await performBoolean('allowSubsts', this.#allowSubsts, context);
    if (!expands) return path;
    return writeParameterFile(await context.launch.resource(launchFileReader).expand(path, context), context);
  }
}

/** @internal Parameters whose names are substitutions too, as in launch files. */
export class ParameterList {
  constructor(readonly entries: readonly (readonly [Substitutable, ParameterInput])[]) {}
}

/** Parameters for a node: an object of them, or a file. A relative path starts at the current directory. */
export type ParameterSource = ParameterMap | ParameterFile | Substitutable;

/** A parameter file's path, or parameters with their final values. */
export type EvaluatedSource = string | readonly (readonly [string, TypedValue])[];

function isParameterSource(value: unknown): boolean {
  if (value instanceof ParameterFile || value instanceof ParameterList) return true;
  return isPlainObject(value) || isSubstitutable(value);
}

export const PARAMETER_SOURCES = listOf(
  rule('an object of parameters or the path of a parameter file', isParameterSource),
);

export async function evaluateSource(source: ParameterSource, context: LaunchContext): Promise<EvaluatedSource> {
  if (source instanceof ParameterList) {
    const entries: [string, TypedValue][] = [];
    for (const [name, input] of source.entries) {
      entries.push(...(await evaluateParameter(await context.perform(name), input, context)));
    }
    return entries;
  }
  if (isPlainObject(source)) return evaluateParameters(source as ParameterMap, context);
  const file = source instanceof ParameterFile ? source : new ParameterFile(source as Substitutable);
  return file.evaluate(context);
}

const fileCounter = (): { count: number } => ({ count: 0 });

/** The file lasts as long as the run. */
export function writeParameterFile(text: string, { launch }: LaunchContext): string {
  const number = ++launch.resource(fileCounter).count;
  const path = join(launch.host.scratchDir, `launch_params_${number}.yaml`);
  writeFileSync(path, text);
  return path;
}
