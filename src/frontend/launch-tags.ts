// The tags of the `launch` package.
import { ResetLaunchConfigurations, SetLaunchConfiguration } from '../launch/actions/configurations.js';
import {
  DeclareBooleanLaunchArgument,
  DeclareLaunchArgument,
  type DeclareLaunchArgumentOptions,
} from '../launch/actions/declare-launch-argument.js';
import {
  AppendEnvironmentVariable,
  ReplaceEnvironmentVariables,
  ResetEnvironment,
  SetEnvironmentVariable,
  UnsetEnvironmentVariable,
} from '../launch/actions/environment.js';
import { ExecuteProcess } from '../launch/actions/execute-process.js';
import { Shutdown } from '../launch/actions/flow.js';
import { IncludeLaunchDescription } from '../launch/actions/include-launch-description.js';
import { Log } from '../launch/actions/log.js';
import type { ProcessOptions } from '../launch/actions/process-options.js';
import type { TimerActionOptions } from '../launch/actions/timer-action.js';
import type { Action, ActionOptions } from '../launch/model/action.js';
import type { Substitutable } from '../launch/model/contract.js';
import type { Element } from './element.js';
import { GroupAction } from './group.js';
import { countingLoop, ForEach } from './loops.js';
import { simplify } from './substitutions.js';
import { TimerAction } from './timers.js';

/** Makes the action of a tag. `actions` reads the actions inside it. */
export type TagReader = (element: Element, options: ActionOptions, actions: () => Action[]) => Action;

/** What `executable` and every kind of node have in common. */
export function processOptions(element: Element): ProcessOptions {
  const onExit = element.literal('on_exit');
  if (onExit !== undefined && onExit !== 'shutdown') {
    throw element.error(`'on_exit' can only be 'shutdown', but is '${onExit}'.`);
  }
  return {
    name: element.optional('name'),
    cwd: element.optional('cwd'),
    prefix: element.optional('launch-prefix'),
    output: element.optional('output') as ProcessOptions['output'],
    respawn: element.optional('respawn') as ProcessOptions['respawn'],
    respawnDelay: element.optional('respawn_delay'),
    respawnMaxRetries: element.optional('respawn_max_retries'),
    sigtermTimeout: element.optional('sigterm_timeout'),
    sigkillTimeout: element.optional('sigkill_timeout'),
    shell: element.flag('shell', false),
    emulateTty: element.flag('emulate_tty', false),
    additionalEnv: element.pairs('env'),
    onExit: onExit && new Shutdown().locatedAt(element.source.locate(element.tag.line)),
  };
}

/** In a launch file, the shell reads a substitution's value as script. A function's result is passed on that way. */
export function commandWords(element: Element, name: string, { shell }: ProcessOptions): Substitutable[] | undefined {
  return element.words(name)?.map((word) => (shell && typeof word !== 'string' ? () => word : word));
}

export function timerOptions(element: Element, actions: () => Action[]): TimerActionOptions {
  return {
    period: element.text('period'),
    cancelOnShutdown: element.optional('cancel_on_shutdown'),
    actions: actions(),
  };
}

function argumentName(element: Element): string {
  return element.literal('name') ?? element.lacks('name');
}

function argumentOptions(element: Element, options: ActionOptions): DeclareLaunchArgumentOptions {
  const defaultValue = element.optional('default');
  return {
    ...options,
    // In a list, because ROS minds a default outside the choices only when it is used.
    defaultValue: defaultValue === undefined ? undefined : [defaultValue],
    description: element.literal('description'),
  };
}

function argument(element: Element, options: ActionOptions): Action {
  const choices = element.inner('choice', choice);
  return new DeclareLaunchArgument(argumentName(element), {
    ...argumentOptions(element, options),
    choices: choices.length > 0 ? choices : undefined,
  });
}

function choice(element: Element): string {
  element.value('description');
  return element.literal('value') ?? element.tag.content?.text ?? element.lacks('value');
}

function include(element: Element, options: ActionOptions): Action {
  const { content } = element.tag;
  const path = element.optional('file') ?? (content ? simplify(element.parts(content)) : element.lacks('file'));
  return new IncludeLaunchDescription(path, {
    ...options,
    // As in ROS, each `let` is set after every `arg`.
    launchArguments: [...element.pairs('arg'), ...element.pairs('let')],
    scoped: element.flag('scoped', true),
  });
}

function rounds(element: Element): Substitutable {
  // ROS's manual calls the attribute `iter` in YAML.
  const value = element.value('values') ?? element.value('iter');
  if (!value) return element.lacks('values');
  return value.kind === 'list' ? value.items.flatMap((item) => [...element.parts(item), ';']) : element.parts(value);
}

const logAt =
  (level: string): TagReader =>
  (element, options) =>
    new Log({ ...options, level, msg: element.text('message') });

export const LAUNCH_TAGS: Readonly<Record<string, TagReader>> = {
  arg: argument,
  bool_arg: (element, options) =>
    new DeclareBooleanLaunchArgument(argumentName(element), argumentOptions(element, options)),
  let: (element, options) => new SetLaunchConfiguration(element.text('name'), element.text('value'), options),
  reset: (element, options) => new ResetLaunchConfigurations(element.pairs('keep'), options),
  include,
  group: (element, options, actions) => {
    const settings = {
      scoped: element.flag('scoped', true),
      forwarding: element.flag('forwarding', true),
      launchConfigurations: element.pairs('keep'),
    };
    return new GroupAction(actions(), { ...options, ...settings });
  },
  executable: (element, options) => {
    const common = processOptions(element);
    return new ExecuteProcess({
      ...options,
      ...common,
      cmd: commandWords(element, 'cmd', common) ?? [element.lacks('cmd')],
    });
  },
  set_env: (element, options) => new SetEnvironmentVariable(element.text('name'), element.text('value'), options),
  append_env: (element, options) =>
    new AppendEnvironmentVariable(element.text('name'), element.text('value'), {
      ...options,
      prepend: element.optional('prepend'),
      separator: element.optional('separator'),
    }),
  unset_env: (element, options) => new UnsetEnvironmentVariable(element.text('name'), options),
  reset_env: (_element, options) => new ResetEnvironment(options),
  rep_env: (element, options) => new ReplaceEnvironmentVariables(element.pairs('env'), options),
  timer: (element, options, actions) => new TimerAction({ ...options, ...timerOptions(element, actions) }),
  log: (element, options) => new Log({ ...options, level: element.optional('level'), msg: element.text('message') }),
  log_debug: logAt('DEBUG'),
  log_info: logAt('INFO'),
  log_warning: logAt('WARNING'),
  log_error: logAt('ERROR'),
  shutdown: (element, options) => new Shutdown({ ...options, reason: element.optional('reason') }),
  for: (element, options, actions) =>
    countingLoop(element.literal('name') ?? element.lacks('name'), element.text('len'), actions(), options),
  for_each: (element, options, actions) => new ForEach(rounds(element), actions(), options),
};
