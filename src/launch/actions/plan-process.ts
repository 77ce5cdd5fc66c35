import { basename, resolve } from 'node:path';
import type { StopTimeouts } from '../../process/escalate.js';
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
const SHOWN_OUTPUTS = ['screen', 'both', 'full'];
const DEFAULT_STOP_SECONDS = 5;

/** A command with its substitutions performed. */
interface Words {
  readonly words: readonly string[];
  /** The values that a shell's script refers to. */
  readonly variables: Readonly<Record<string, string>>;
  /** The file name of what is run. */
  readonly program: string;
}

async function performWords(cmd: readonly Substitutable[], shell: boolean, context: LaunchContext): Promise<Words> {
  if (!shell) {
    const words = await performEach(cmd, context);
    return { words, variables: {}, program: basename(words[0] ?? '') };
  }
  const { words, variables } = await performShellWords(cmd, context);
  const [script = ''] = words;
  // A program that a substitution gives may stand there as "$NAME".
  const substituted = variables[script.slice(2, -1)];
  const [firstWord] = script.trim().split(/\s/);
  return { words, variables, program: basename(substituted ?? firstWord!) };
}

async function performPrefix(program: string, { prefix }: ProcessOptions, context: LaunchContext): Promise<string> {
  if (prefix !== undefined) return context.perform(prefix);
  const filter = context.launchConfigurations['launch-prefix-filter'];
  const selected = !filter || new RegExp(`^(?:${filter})`).test(program);
  if (!selected) return '';
  return context.launchConfigurations['launch-prefix'] ?? '';
}

async function performEnvironment(options: ProcessOptions, context: LaunchContext): Promise<Record<string, string>> {
  const performed = async (pairs: ProcessOptions['env']): Promise<Record<string, string>> =>
    Object.fromEntries(await performPairs(pairs as SubstitutablePairs, context));
  const base = options.env ? await performed(options.env) : context.scope.environment;
  return { ...context.launch.host.essentialEnvironment, ...base, ...(await performed(options.additionalEnv)) };
}

function performSeconds(name: string, value: Substitutable, context: LaunchContext): Promise<number> {
  return performNumber(name, value, context, { least: 0 });
}

async function planStop(options: ProcessOptions, context: LaunchContext): Promise<StopTimeouts> {
  const configurations = context.launchConfigurations;
  const sigterm = options.sigtermTimeout ?? configurations.sigterm_timeout ?? DEFAULT_STOP_SECONDS;
  const sigkill = options.sigkillTimeout ?? configurations.sigkill_timeout ?? DEFAULT_STOP_SECONDS;
  return {
    sigtermTimeout: await performSeconds('sigtermTimeout', sigterm, context),
    sigkillTimeout: await performSeconds('sigkillTimeout', sigkill, context),
  };
}

async function planRespawn(
  { respawn = false, respawnDelay = 0, respawnMaxRetries = -1 }: ProcessOptions,
  context: LaunchContext,
): Promise<Pick<ProcessPlan, 'respawn' | 'respawnDelay' | 'respawnMaxRetries'>> {
  const when = await context.perform(respawn);
  return {
    respawn: when === 'on-failure' ? when : await performBoolean("respawn, unless it is 'on-failure',", when, context),
    respawnDelay: await performSeconds('respawnDelay', respawnDelay, context),
    respawnMaxRetries: await performNumber('respawnMaxRetries', respawnMaxRetries, context, { whole: true }),
  };
}

export async function planProcess(
  command: CommandPlan,
  options: ProcessOptions,
  context: LaunchContext,
): Promise<ProcessPlan> {
  const { host } = context.launch;
  const { shell = false } = options;
  const { words, variables, program } = await performWords(command.cmd, shell, context);
  const prefix = await performPrefix(program, options, context);
  const prefixWords = shell ? [prefix].filter(Boolean) : await splitWords(prefix);
  const cmd = [...prefixWords, ...words];

  const cwd = resolve(host.cwd, await context.perform(options.cwd ?? ''));
  const env = host.confine({ ...(await performEnvironment(options, context)), ...variables }, cwd);
  const output = env.OVERRIDE_LAUNCH_PROCESS_OUTPUT ?? (await context.perform(options.output ?? 'log'));
  checkValue(program, 'output', output, OUTPUTS);
  // As in ROS, the configuration overrides the option.
  const emulateTty = context.launchConfigurations.emulate_tty ?? options.emulateTty ?? false;

  return {
    baseName: await context.perform(command.name ?? program),
    aliases: command.aliases,
    cmd,
    argv: shell ? ['/bin/sh', '-c', cmd.join(' ')] : cmd,
    wrapped: shell || prefix !== '',
    cwd,
    env,
    echo: SHOWN_OUTPUTS.includes(output),
    emulateTty: await performBoolean('emulate_tty', emulateTty, context),
    ...(await planStop(options, context)),
    ...(await planRespawn(options, context)),
    required: options.required ?? false,
    mayCrash: options.mayCrash,
    announcesReadiness: options.ready !== undefined,
  };
}
