import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { connect } from 'node:net';
import { resolve } from 'node:path';
import { abortable, delay } from '../../process/clock.js';
import { LaunchError, messageOf, UsageError } from '../input/errors.js';
import { FUNCTION, INTEGER, oneOf, show } from '../input/options.js';
import type { LaunchContext } from '../model/contract.js';
import { TEXT } from '../model/substitution.js';
import { OutputSearch } from '../output/output-search.js';
import { describeExpected, EXPECTED_OUTPUT } from '../output/text-matcher.js';
import type { LaunchedProcess } from '../processes/launched-process.js';
import { silenceHint } from '../processes/silence-hint.js';
import type { Probe, ReadyKind } from './ready-condition.js';

const POLL_SECONDS = { first: 0.002, longest: 0.05 };

/** A probe for something that gives no notice of a change, and so must be asked again and again. */
function pollingProbe(goal: string, holds: (signal: AbortSignal) => unknown): Probe {
  let lastError = '';
  const attempt = async (signal: AbortSignal): Promise<boolean> => {
    try {
      const result = await abortable(Promise.resolve(holds(signal)), signal);
      lastError = '';
      return result === undefined || Boolean(result);
    } catch (error) {
      if (error instanceof UsageError || signal.aborted) throw error;
      lastError = `\nThe last attempt failed with: ${messageOf(error)}`;
      return false;
    }
  };
  return {
    goal,
    async wait(signal) {
      let pause = POLL_SECONDS.first;
      while (!(await attempt(signal))) {
        await delay(pause, signal);
        pause = Math.min(pause * 1.5, POLL_SECONDS.longest);
      }
    },
    holdsAfterExit: () => attempt(AbortSignal.timeout(1000)).catch(() => false),
    explain: () => lastError,
  };
}

function subjects(context: LaunchContext, process?: LaunchedProcess): readonly LaunchedProcess[] {
  return process ? [process] : context.launch.processes;
}

const output: ReadyKind = {
  schema: { output: EXPECTED_OUTPUT, stream: oneOf('stdout', 'stderr') },
  prepare({ output: expected, stream }, context, process) {
    const { changes } = context.launch;
    const searches = new Map<LaunchedProcess, OutputSearch>();
    const holds = (final: boolean): boolean =>
      subjects(context, process).some((each) => {
        if (!searches.has(each)) {
          searches.set(each, new OutputSearch(each.log, expected!, { stream }, () => changes.notify()));
        }
        return searches.get(each)!.find(final || each.silenced);
      });
    return {
      goal: `printing ${describeExpected(expected!)}`,
      wait: (signal) => changes.until(() => holds(false) || undefined, { signal }),
      holdsAfterExit: () => holds(true),
      explain: () => silenceHint(subjects(context, process)),
    };
  },
};

const exitCode: ReadyKind = {
  schema: { exitCode: INTEGER },
  prepare(condition, context, process) {
    const holds = (): boolean => {
      const life = subjects(context, process)
        .flatMap(({ lives }) => lives)
        .find(({ info }) => info.exitCode === condition.exitCode);
      if (life) life.accounted = true;
      return life !== undefined;
    };
    return {
      goal: `exiting with code ${condition.exitCode}`,
      isEnding: true,
      wait: (signal) => context.launch.changes.until(() => holds() || undefined, { signal }),
      holdsAfterExit: holds,
    };
  },
};

async function acceptsConnection(host: string, port: number, signal: AbortSignal): Promise<boolean> {
  const socket = connect({ host, port, autoSelectFamily: true });
  try {
    await once(socket, 'connect', { signal });
    // With nothing listening, a connection to a port in the ephemeral range can meet itself.
    return socket.localPort !== port;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ECONNREFUSED') return false;
    throw error;
  } finally {
    socket.destroy();
  }
}

const port: ReadyKind = {
  schema: { port: TEXT, host: TEXT },
  async prepare(condition, context) {
    const text = await context.perform(condition.port!);
    const number = Number(text);
    if (!Number.isInteger(number) || number < 1 || number > 65535) {
      throw new LaunchError(`A port must be from 1 to 65535, but is ${show(text)}.`);
    }
    const host = await context.perform(condition.host ?? 'localhost');
    const goal = `accepting a connection on ${host}:${number}`;
    return pollingProbe(goal, (signal) => acceptsConnection(host, number, signal));
  },
};

const file: ReadyKind = {
  schema: { file: TEXT },
  async prepare(condition, context, process) {
    const path = resolve(process?.identity.cwd ?? context.launch.host.cwd, await context.perform(condition.file!));
    return pollingProbe(`creating ${path}`, () => existsSync(path));
  },
};

const check: ReadyKind = {
  schema: { check: FUNCTION },
  prepare: (condition, context) => pollingProbe('passing its check', () => condition.check!(context)),
};

export const BUILT_IN_KINDS: Readonly<Record<string, ReadyKind>> = { output, exitCode, port, file, check };
