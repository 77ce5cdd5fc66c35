// What each name in $(name ...) means.
import { dirname } from 'node:path';
import { LaunchError } from '../launch/input/errors.js';
import { lineAt, type Source } from '../launch/input/source.js';
import type { LaunchContext, Substitutable } from '../launch/model/contract.js';
import { describeCall, performEach, Substitution } from '../launch/model/substitution.js';
import { Command } from '../launch/substitutions/command.js';
import {
  AllSubstitution,
  AndSubstitution,
  AnySubstitution,
  EqualsSubstitution,
  IfElseSubstitution,
  NotEqualsSubstitution,
  NotSubstitution,
  OrSubstitution,
} from '../launch/substitutions/logic.js';
import { FileContent, FindExecutable, joinPath, LaunchLogDir } from '../launch/substitutions/paths.js';
import { PythonExpression } from '../launch/substitutions/python-expression.js';
import {
  AnonName,
  EnvironmentVariable,
  LaunchConfiguration,
  StringJoinSubstitution,
} from '../launch/substitutions/values.js';
import { ExecutableInPackage, FindPackagePrefix, FindPackageShare, Parameter } from '../ros/nodes/substitutions.js';
import { didYouMean } from '../text/nearest-name.js';
import { LoopVariable } from './loops.js';
import { ROS1_SUBSTITUTIONS, THIRD_PARTY } from './ros1.js';
import { parseTemplate, TemplateError, type Call, type Template } from './template.js';

/** Text and substitutions, to be joined. */
export type Parts = readonly (string | Substitution)[];

/** A substitution that is a plain function of its arguments' text. */
class TextFunction extends Substitution {
  constructor(
    private readonly name: string,
    private readonly args: readonly Substitutable[],
    private readonly apply: (...texts: string[]) => string,
  ) {
    super();
  }

  async perform(context: LaunchContext): Promise<string> {
    return this.apply(...(await performEach(this.args, context)));
  }

  override describe(): string {
    return describeCall(this.name, ...this.args);
  }
}

/** Gives an error the line of its substitution, which in a long tag is far from the line of the action. */
class Placed extends Substitution {
  constructor(
    private readonly inner: Substitution,
    private readonly place: (message: string) => LaunchError,
  ) {
    super();
  }

  async perform(context: LaunchContext): Promise<string> {
    try {
      return await this.inner.perform(context);
    } catch (error) {
      throw error instanceof LaunchError && !error.location ? this.place(error.message) : error;
    }
  }

  override describe(): string {
    return this.inner.describe();
  }
}

/** The arguments as the manual writes them, which also says how many there may be, and the substitution's maker. */
type Definition = readonly [
  usage: string,
  make: (args: readonly [Substitutable, Substitutable, ...Substitutable[]], file: string) => Substitution,
];

function evaluation(expression: Substitutable, modules: Substitutable | undefined): Substitution {
  if (modules !== undefined && typeof modules !== 'string') {
    throw new LaunchError("The modules of $(eval) must be plain text, such as 'math, os'.");
  }
  const names = modules?.split(',').map((name) => name.trim());
  return new PythonExpression(expression, { pythonModules: names?.filter(Boolean) });
}

/** Spells a path as Python's `Path` does: without `.` and spare slashes, but with `..`, which may cross a link. */
function tidyPath(path: string): string {
  // POSIX lets exactly two slashes at the start mean something of their own.
  const root = /^\/\/(?!\/)|^\/?/.exec(path)![0];
  const names = path.split('/').filter((name) => name !== '' && name !== '.');
  return root + names.join('/') || '.';
}

const DEFINITIONS: Readonly<Record<string, Definition>> = {
  var: ['name [default]', ([name, fallback]) => new LaunchConfiguration(name, { default: fallback })],
  env: ['name [default]', ([name, defaultValue]) => new EnvironmentVariable(name, { defaultValue })],
  param: ['name [default]', ([name, fallback]) => new Parameter(name, { default: fallback })],
  'for-var': ['name [default]', ([name, fallback]) => new LoopVariable('for-var', name, fallback)],
  index: ['name', ([name]) => new LoopVariable('index', name)],
  eval: ['expression [modules]', ([expression, modules]) => evaluation(expression, modules)],
  command: ['command [on_stderr]', ([command, onStderr]) => new Command(command, { onStderr: onStderr as never })],
  anon: ['name', ([name]) => new AnonName(name)],
  'file-content': ['path', ([path]) => new FileContent(path)],
  'path-join': [
    'part [more...]',
    (args) => new TextFunction('path-join', args, (...parts) => tidyPath(joinPath(parts))),
  ],
  'find-exec': ['name', ([name]) => new FindExecutable({ name })],
  'find-pkg-prefix': ['package', ([name]) => new FindPackagePrefix(name)],
  'find-pkg-share': ['package', ([name]) => new FindPackageShare(name)],
  'exec-in-pkg': ['executable package', ([executable, name]) => new ExecutableInPackage(executable, name)],
  dirname: ['', (_args, file) => new TextFunction('dirname', [], () => dirname(file))],
  filename: ['', (_args, file) => new TextFunction('filename', [], () => file)],
  launch_log_dir: ['', () => new LaunchLogDir()],
  log_dir: ['', () => new LaunchLogDir()],
  not: ['value', ([value]) => new NotSubstitution(value)],
  and: ['left right', ([left, right]) => new AndSubstitution(left, right)],
  or: ['left right', ([left, right]) => new OrSubstitution(left, right)],
  all: ['[values...]', (values) => new AllSubstitution(...values)],
  any: ['[values...]', (values) => new AnySubstitution(...values)],
  equals: ['left right', ([left, right]) => new EqualsSubstitution(left, right)],
  'not-equals': ['left right', ([left, right]) => new NotEqualsSubstitution(left, right)],
  if: [
    'condition then [else]',
    ([condition, ifValue, elseValue]) => new IfElseSubstitution(condition, { ifValue, elseValue }),
  ],
  'is-empty': ['text', (args) => new TextFunction('is-empty', args, (text) => String(text === ''))],
  'string-strip': ['text', (args) => new TextFunction('string-strip', args, (text) => text.trim())],
  'string-join': [
    'delimiter text [more...]',
    ([delimiter, ...texts]) => new StringJoinSubstitution(texts, { delimiter }),
  ],
};

function describeUnknown(name: string, values: readonly Substitutable[]): string {
  const modern = ROS1_SUBSTITUTIONS.get(name);
  if (modern) {
    const fallback = name === 'optenv' && values.length < 2 ? "''" : undefined;
    return `${describeCall(name, ...values)} is ROS 1. In ROS 2, write ${describeCall(modern, ...values, fallback)}.`;
  }
  const hint = `${didYouMean(name, Object.keys(DEFINITIONS))} If it is meant for a shell, write \\$(${name} ...).`;
  return `There is no substitution $(${name}).${hint}\n${THIRD_PARTY}`;
}

function checkArgumentCount({ name, args, at }: Call, usage: string): void {
  const words = usage.split(' ').filter(Boolean);
  const needed = words.filter((word) => !word.startsWith('['));
  const tooMany = args.length > words.length && !usage.includes('...');
  if (!tooMany && args.length >= needed.length) return;
  const given = args.length === 1 ? '1 argument' : `${args.length} arguments`;
  const example = name === 'eval' ? ", as in $(eval \"'$(var mode)' == 'sim'\")" : '';
  const hint = tooMany && usage ? ` Put an argument that holds spaces in quotes${example}.` : '';
  throw new TemplateError(`$(${name}) is given ${given}, but its form is ${describeCall(name, ...words)}.${hint}`, at);
}

function instantiate(call: Call, file: string): Substitution {
  const toPart = (part: Template[number]): Parts[number] => (typeof part === 'string' ? part : instantiate(part, file));
  const values = call.args.map((template) => simplify(template.map(toPart)));
  if (!Object.hasOwn(DEFINITIONS, call.name)) throw new TemplateError(describeUnknown(call.name, values), call.at);
  const [usage, make] = DEFINITIONS[call.name]!;
  checkArgumentCount(call, usage);
  return make(values as [Substitutable, Substitutable], file);
}

/** Gives a plain string where there is no substitution. */
export function simplify(parts: Parts): string | Parts {
  return parts.every((part) => typeof part === 'string') ? parts.join('') : parts;
}

/**
 * Reads text that stands at `line` of `source`, or without a line, the whole of `source`.
 * `file` is what $(filename) gives.
 */
export function readParts(text: string, source: Source, line?: number, file = source.file): Parts {
  const errorAt = (at: number, message: string): LaunchError => source.error(line ?? lineAt(text, at), message);
  const place = (part: Template[number]): string | Substitution =>
    typeof part === 'string' ? part : new Placed(instantiate(part, file), (message) => errorAt(part.at, message));
  try {
    return parseTemplate(text).map(place);
  } catch (error) {
    if (error instanceof TemplateError) throw errorAt(error.at, error.message);
    throw error instanceof LaunchError ? errorAt(0, error.message) : error;
  }
}
