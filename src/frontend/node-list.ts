// A plain list of nodes and includes, in the format of the bob_launch package.
import { randomBytes } from 'node:crypto';
import { DeclareLaunchArgument } from '../launch/actions/declare-launch-argument.js';
import { Shutdown } from '../launch/actions/flow.js';
import { GroupAction } from '../launch/actions/group-action.js';
import { IncludeLaunchDescription } from '../launch/actions/include-launch-description.js';
import { LaunchError } from '../launch/input/errors.js';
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
    const { environment } = this.context;
    const filling = /^(?:1|true|on|yes)$/i.test(environment.BOB_SUBSTITUTE_ENV_VARS ?? '1');
    const text = filling
      ? value.text.replace(
          /\$\{([^}:]+)(?::-([^}]*))?\}/g,
          (_all, name: string, fallback = '') => environment[name] ?? fallback,
        )
      : value.text;
    return text.replace(/\/\/PKGSHARE(?::([^/]+))?/g, (_all, name: string | undefined = this.package) => {
      if (!name) {
        throw this.source.error(
          value.line,
          'There is no package for //PKGSHARE to refer to. Write //PKGSHARE:package/.',
        );
      }
      try {
        return findPackageShare(name, environment);
      } catch (error) {
        throw this.source.error(value.line, (error as LaunchError).message);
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
    return typeof value.value === 'string'
      ? this.text(value)
      : typeof value.value === 'number'
        ? double(value.value)
        : value.value;
  }
}

function itemsOf(value: Value | undefined): readonly Value[] {
  return value === undefined ? [] : value.kind === 'list' ? value.items : [value];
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
    // As in bob_launch, copies of one executable get names that differ.
    name:
      entry.optional(fields.name) ??
      `${executable.replace(/.*\//, '').replace(/\W|^\d/g, '_')}_${randomBytes(4).toString('hex')}`,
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

function readInclude(item: Mapping, entry: Entry, source: Source): Action {
  const { launch_file: file, launch_args: launchArguments, launch_ns: namespace } = entry.fields(item, INCLUDE_KEYS);
  const parts = file?.kind === 'mapping' ? entry.fields(file, ['package_name', 'launch_name']) : undefined;
  if (!file || (parts && !(parts.package_name && parts.launch_name))) {
    throw new LaunchError("'launch_file' must be a path, or have 'package_name' and 'launch_name'.");
  }
  entry.package = entry.optional(parts?.package_name);
  const path = parts
    ? `${entry.text(scalar('//PKGSHARE/launch/', file.line))}${entry.text(parts.launch_name!)}`
    : entry.text(file);
  const location = source.locate(item.line);
  const include = new IncludeLaunchDescription(path, { launchArguments: entry.pairs(launchArguments) }).locatedAt(
    location,
  );
  const pushed = entry.optional(namespace);
  return pushed ? new GroupAction([new PushROSNamespace(pushed).locatedAt(location), include]) : include;
}

export async function readNodeList(list: List, source: Source, context: LaunchContext): Promise<Action[]> {
  const { environment, launchConfigurations } = context;
  await context.visit(
    [
      new DeclareLaunchArgument('config_nodes', {
        defaultValue: environment.BOB_LAUNCH_CONFIG_NODES ?? '',
        description: 'A parameter file for every node in the list',
      }),
      new DeclareLaunchArgument('auto_abort', {
        defaultValue: environment.BOB_LAUNCH_AUTOABORT ?? 'false',
        description: 'Shut down when any node in the list exits',
      }),
    ].map((action) => action.locatedAt(source.locate(list.line))),
  );
  const shared = [new Entry(source, context).text(scalar(launchConfigurations.config_nodes!, list.line))].filter(
    Boolean,
  );
  const aborts = await performBoolean('auto_abort', launchConfigurations.auto_abort!, context);

  return list.items.flatMap((item) => {
    // An item that is no entry only holds an anchor for later ones.
    if (
      item.kind !== 'mapping' ||
      (item.anchored && !item.entries.has('executable') && !item.entries.has('launch_file'))
    ) {
      return [];
    }
    if (
      item.entries.size === 1 &&
      item.entries.values().next().value?.kind === 'mapping' &&
      !item.entries.has('launch_file')
    ) {
      throw source.error(
        item.line,
        "This looks like an action of a YAML launch file. Put 'launch:' on a line above the list.",
      );
    }
    const entry = new Entry(source, context);
    const location = source.locate(item.line);
    try {
      const onExit = aborts ? new Shutdown({ reason: 'auto_abort is on' }).locatedAt(location) : undefined;
      return (
        item.entries.has('launch_file') ? readInclude(item, entry, source) : readNode(item, entry, shared, onExit)
      ).locatedAt(location);
    } catch (error) {
      throw error instanceof LaunchError && !error.location ? source.error(item.line, error.message) : error;
    }
  });
}
