// A plain list of nodes and includes, in the format of the bob_launch package.
import { randomBytes } from 'node:crypto';
import { DeclareLaunchArgument } from '../launch/actions/declare-launch-argument.js';
import { Shutdown } from '../launch/actions/flow.js';
import { GroupAction } from '../launch/actions/group-action.js';
import { IncludeLaunchDescription } from '../launch/actions/include-launch-description.js';
import { LaunchError, messageOf } from '../launch/input/errors.js';
import type { Source } from '../launch/input/source.js';
import type { Action } from '../launch/model/action.js';
import type { LaunchContext } from '../launch/model/contract.js';
import { performBoolean } from '../launch/model/perform-typed.js';
import { Node, type NodeOptions } from '../ros/nodes/node.js';
import { PushROSNamespace } from '../ros/nodes/scoped-settings.js';
import type { ParameterSource } from '../ros/parameters/parameter-sources.js';
import { double, type ParameterInput, type ParameterMap } from '../ros/parameters/parameter-values.js';
import { findPackageShare } from '../ros/workspace/ament-index.js';
import { didYouMean } from '../text/nearest-name.js';
import type { SourceLocation } from '../text/source-location.js';
import { isNull, scalar, type List, type Mapping, type Value } from './tree.js';

const NODE_KEYS = [
  'name',
  'package',
  'executable',
  'arguments',
  'parameters',
  'remappings',
  'respawn',
  'respawn_delay',
  'prefix',
  'output',
];
const INCLUDE_KEYS = ['launch_file', 'launch_args', 'launch_ns'];

/** `${NAME}` or `${NAME:-default}`. */
const VARIABLE = /\$\{([^}:]+)(?::-([^}]*))?\}/g;
/** `//PKGSHARE` or `//PKGSHARE:package`. */
const PACKAGE_SHARE = /\/\/PKGSHARE(?::([^/]+))?/g;

/** Reads the values of one entry, with their placeholders filled in. */
class Entry {
  /** What a bare //PKGSHARE refers to. */
  package: string | undefined;

  constructor(
    private readonly source: Source,
    private readonly context: LaunchContext,
  ) {}

  /** The entries of a mapping that may have only these keys. */
  fields(value: Mapping, keys: readonly string[]): Record<string, Value | undefined> {
    for (const [key, { line }] of value.entries) {
      if (!keys.includes(key)) {
        throw this.source.error(
          line,
          `There is no key '${key}' here.${didYouMean(key, keys)}\nThe keys are: ${keys.join(', ')}.`,
        );
      }
    }
    return Object.fromEntries([...value.entries].filter(([, item]) => !isNull(item)));
  }

  text(value: Value): string {
    if (value.kind !== 'scalar') {
      throw this.source.error(
        value.line,
        `Text is needed here, not a ${value.kind}. If it is meant as text, put it in quotes.`,
      );
    }
    return this.#fillPackageShares(this.#fillVariables(value.text), value.line);
  }

  #fillVariables(text: string): string {
    const { environment } = this.context;
    const isOn = /^(?:1|true|on|yes)$/i.test(environment.BOB_SUBSTITUTE_ENV_VARS ?? '1');
    if (!isOn) return text;
    return text.replace(VARIABLE, (_all, name: string, fallback = '') => environment[name] ?? fallback);
  }

  #fillPackageShares(text: string, line: number): string {
    return text.replace(PACKAGE_SHARE, (_all, name: string | undefined = this.package) => {
      if (!name) {
        throw this.source.error(line, 'There is no package for //PKGSHARE to refer to. Write //PKGSHARE:package/.');
      }
      try {
        return findPackageShare(name, this.context.environment);
      } catch (error) {
        throw this.source.error(line, messageOf(error));
      }
    });
  }

  optional(value: Value | undefined): string | undefined {
    return value && this.text(value);
  }

  pairs(value: Value | undefined): [string, string][] {
    if (value?.kind === 'mapping') return [...value.entries].map(([name, item]) => [name, this.text(item)]);
    return itemsOf(value).map((pair) => {
      if (pair.kind !== 'list' || pair.items.length !== 2) {
        throw this.source.error(
          pair.line,
          "Write a list of pairs such as [from, to], or a mapping such as 'from: to'.",
        );
      }
      return [this.text(pair.items[0]!), this.text(pair.items[1]!)];
    });
  }

  parameter(value: Value): ParameterInput | ParameterMap {
    if (value.kind === 'mapping') {
      return Object.fromEntries([...value.entries].map(([name, item]) => [name, this.parameter(item)]));
    }
    if (value.kind === 'list') return value.items.map((item) => this.parameter(item) as ParameterInput);
    if (value.value === null) {
      throw this.source.error(value.line, "A parameter needs a value. For an empty string, write ''.");
    }
    if (typeof value.value === 'string') return this.text(value);
    return typeof value.value === 'number' ? double(value.value) : value.value;
  }
}

function itemsOf(value: Value | undefined): readonly Value[] {
  if (value === undefined) return [];
  return value.kind === 'list' ? value.items : [value];
}

/** As in bob_launch, copies of one executable get names that differ. */
function uniqueName(executable: string): string {
  const stem = executable.replace(/.*\//, '').replace(/\W|^\d/g, '_');
  return `${stem}_${randomBytes(4).toString('hex')}`;
}

function readNode(item: Mapping, entry: Entry, shared: readonly string[], onExit: Action | undefined): Action {
  const fields = entry.fields(item, NODE_KEYS);
  if (!fields.executable) {
    throw new LaunchError("An entry needs 'executable' for a node, or 'launch_file' for an include.");
  }
  entry.package = entry.optional(fields.package);
  const executable = entry.text(fields.executable);
  return new Node({
    package: entry.package,
    executable,
    name: entry.optional(fields.name) ?? uniqueName(executable),
    arguments: itemsOf(fields.arguments).map((word) => entry.text(word)),
    parameters: [
      ...shared,
      ...itemsOf(fields.parameters).map((each) =>
        each.kind === 'mapping' ? (entry.parameter(each) as ParameterSource) : entry.text(each),
      ),
    ],
    remappings: entry.pairs(fields.remappings),
    respawn: entry.optional(fields.respawn) as NodeOptions['respawn'],
    respawnDelay: entry.optional(fields.respawn_delay),
    prefix: entry.optional(fields.prefix),
    output: entry.optional(fields.output) as NodeOptions['output'],
    onExit,
  });
}

function readLaunchPath(file: Value | undefined, entry: Entry): string {
  if (file && file.kind !== 'mapping') return entry.text(file);
  const parts = file && entry.fields(file, ['package_name', 'launch_name']);
  if (!parts?.package_name || !parts.launch_name) {
    throw new LaunchError("'launch_file' must be a path, or have 'package_name' and 'launch_name'.");
  }
  entry.package = entry.text(parts.package_name);
  const folder = entry.text(scalar('//PKGSHARE/launch/', parts.package_name.line));
  return folder + entry.text(parts.launch_name);
}

function readInclude(item: Mapping, entry: Entry, location: SourceLocation): Action {
  const fields = entry.fields(item, INCLUDE_KEYS);
  const path = readLaunchPath(fields.launch_file, entry);
  const launchArguments = entry.pairs(fields.launch_args);
  const include = new IncludeLaunchDescription(path, { launchArguments }).locatedAt(location);
  const namespace = entry.optional(fields.launch_ns);
  return namespace ? new GroupAction([new PushROSNamespace(namespace).locatedAt(location), include]) : include;
}

/** What the list's launch arguments say about all its nodes. */
interface ListSettings {
  readonly parameterFiles: readonly string[];
  readonly autoAbort: boolean;
}

async function declareSettings(line: number, source: Source, context: LaunchContext): Promise<ListSettings> {
  const { environment, launchConfigurations } = context;
  const declarations = [
    new DeclareLaunchArgument('config_nodes', {
      defaultValue: environment.BOB_LAUNCH_CONFIG_NODES ?? '',
      description: 'A parameter file for every node in the list',
    }),
    new DeclareLaunchArgument('auto_abort', {
      defaultValue: environment.BOB_LAUNCH_AUTOABORT ?? 'false',
      description: 'Shut down when any node in the list exits',
    }),
  ];
  await context.visit(declarations.map((action) => action.locatedAt(source.locate(line))));
  const file = new Entry(source, context).text(scalar(launchConfigurations.config_nodes!, line));
  return {
    parameterFiles: file ? [file] : [],
    autoAbort: await performBoolean('auto_abort', launchConfigurations.auto_abort!, context),
  };
}

/** An item that is no entry only holds an anchor for later ones. */
function isEntry(item: Value): item is Mapping {
  if (item.kind !== 'mapping') return false;
  const startsSomething = item.entries.has('executable') || item.entries.has('launch_file');
  return startsSomething || !item.anchored;
}

function readEntry(item: Mapping, entry: Entry, location: SourceLocation, settings: ListSettings): Action {
  if (item.entries.has('launch_file')) return readInclude(item, entry, location);
  const [first, second] = item.entries.values();
  if (first?.kind === 'mapping' && !second) {
    throw new LaunchError("This looks like an action of a YAML launch file. Put 'launch:' on a line above the list.");
  }
  const onExit = settings.autoAbort ? new Shutdown({ reason: 'auto_abort is on' }).locatedAt(location) : undefined;
  return readNode(item, entry, settings.parameterFiles, onExit);
}

export async function readNodeList(list: List, source: Source, context: LaunchContext): Promise<Action[]> {
  const settings = await declareSettings(list.line, source, context);
  return list.items.filter(isEntry).map((item) => {
    const location = source.locate(item.line);
    try {
      return readEntry(item, new Entry(source, context), location, settings).locatedAt(location);
    } catch (error) {
      throw error instanceof LaunchError && !error.location ? source.error(item.line, error.message) : error;
    }
  });
}
