import { basename, resolve } from 'node:path';
import { checkValue, oneOf } from '../input/options.js';
import type { LaunchContext, Substitutable } from '../model/contract.js';
import { performBoolean, performNumber } from '../model/perform-typed.js';
import { performEach, performPairs, type SubstitutablePairs } from '../model/substitution.js';
import { performShellWords, splitWords } from '../substitutions/shell-text.js';
import type { ProcessOptions } from './process-options.js';
import type { ProcessPlan } from './process-runner.js';

/** What an action wants to run, before the options that all processes share are applied. */
export interface CommandPlan {
  readonly cmd: readonly Substitutable[];
  readonly name?: Substitutable;
  readonly aliases?: readonly string[];
}

const OUTPUTS = oneOf('log', 'screen', 'both', 'own_log', 'full');

export async function planProcess(
  command: CommandPlan,
  options: ProcessOptions,
  context: LaunchContext,
): Promise<ProcessPlan> {
  const { host } = context.launch;
  const configurations = context.launchConfigurations;
  const { shell = false } = options;
  const { words, variables } = shell
    ? await performShellWords(command.cmd, context)
    : { words: await performEach(command.cmd, context), variables: {} as Record<string, string> };
  const [first = ''] = words;
  const program = basename(shell ? (variables[first.slice(2, -1)] ?? first.trim().split(/\s/)[0]!) : first);

  const filter = options.prefix === undefined ? configurations['launch-prefix-filter'] : undefined;
  const prefixed = !filter || new RegExp(`^(?:${filter})`).test(program);
  const prefix = prefixed ? await context.perform(options.prefix ?? configurations['launch-prefix'] ?? '') : '';
  const cmd = [...(shell ? [prefix].filter(Boolean) : await splitWords(prefix)), ...words];

  const cwd = resolve(host.cwd, await context.perform(options.cwd ?? ''));
  const env = host.confine(
    {
      ...host.essentialEnvironment,
      ...(options.env
        ? Object.fromEntries(await performPairs(options.env as SubstitutablePairs, context))
        : context.scope.environment),
      ...Object.fromEntries(await performPairs(options.additionalEnv, context)),
      ...variables,
    },
    cwd,
  );
  const output = checkValue(
    program,
    'output',
    env.OVERRIDE_LAUNCH_PROCESS_OUTPUT ?? (await context.perform(options.output ?? 'log')),
    OUTPUTS,
  );
  const respawn = await context.perform(options.respawn ?? false);
  const seconds = (name: string, value: Substitutable): Promise<number> =>
    performNumber(name, value, context, { least: 0 });

  return {
    baseName: command.name === undefined ? program : await context.perform(command.name),
    aliases: command.aliases,
    cmd,
    argv: shell ? ['/bin/sh', '-c', cmd.join(' ')] : cmd,
    wrapped: shell || prefix !== '',
    cwd,
    env,
    echo: ['screen', 'both', 'full'].includes(output),
    // As in ROS, the configuration overrides the option.
    emulateTty: await performBoolean('emulate_tty', configurations.emulate_tty ?? options.emulateTty ?? false, context),
    sigtermTimeout: await seconds('sigtermTimeout', options.sigtermTimeout ?? configurations.sigterm_timeout ?? 5),
    sigkillTimeout: await seconds('sigkillTimeout', options.sigkillTimeout ?? configurations.sigkill_timeout ?? 5),
    respawn:
      respawn === 'on-failure'
        ? respawn
        : await performBoolean("respawn, unless it is 'on-failure',", respawn, context),
    respawnDelay: await seconds('respawnDelay', options.respawnDelay ?? 0),
    respawnMaxRetries: await performNumber('respawnMaxRetries', options.respawnMaxRetries ?? -1, context, {
      whole: true,
    }),
    required: options.required ?? false,
    mayCrash: options.mayCrash,
    announcesReadiness: options.ready !== undefined,
  };
}
