import type { Launch } from '../launch/engine/launch.js';
import { LaunchError } from '../launch/input/errors.js';
import { either, FUNCTION, listOf, OBJECT } from '../launch/input/options.js';
import { firstUnmet, type Probe, type ReadyCondition } from '../launch/ready/ready-condition.js';
import { kindsOf } from '../launch/ready/select-kinds.js';
import type { Fixtures, Params } from './fixtures.js';
import { ProcessLookup, type ProcessRef } from './process-lookup.js';

type Check<C, P> = (fixtures: Fixtures<C, P>) => unknown;

/** Any `ready` condition can be a precondition. With `timeout` it is waited for; without, it must hold already. */
export interface PreconditionOptions<C = unknown, P = Params> extends Omit<ReadyCondition, 'check'> {
  /** Holds unless it throws or returns a falsy value. Returning nothing means that it holds. */
  readonly check?: Check<C, P>;
  /** The process that `output` and `exitCode` are about. By default, any. */
  readonly process?: ProcessRef;
  /** What is needed, for the error message. */
  readonly description?: string;
}

/** Something that must hold before a test starts. If it does not, the test is an error and its body does not run. */
export type Precondition<C = unknown, P = Params> = Check<C, P> | PreconditionOptions<C, P>;

export const PRECONDITIONS = listOf(either(FUNCTION, OBJECT));

/** The time that a condition which is not waited for has to show that it holds, by a connection or a message. */
const LOOK_SECONDS = 1;

function titleOf({ check, description }: PreconditionOptions): string {
  if (description) return `The precondition '${description}'`;
  // A function that is written in place takes the option's name.
  const hasOwnName = check?.name && check.name !== 'check';
  return hasOwnName ? `The precondition ${check.name}` : 'The precondition';
}

export async function checkPrecondition(
  precondition: Precondition,
  fixtures: Fixtures,
  launch: Launch,
  signal: AbortSignal,
): Promise<void> {
  const { check, process, description, timeout, ...rest }: PreconditionOptions =
    typeof precondition === 'function' ? { check: precondition } : precondition;
  const name = titleOf({ check, description });
  const waits = timeout !== undefined;
  if (check && !waits) {
    const result = await check(fixtures);
    if (result !== undefined && !result) throw new LaunchError(`${name} does not hold.`);
    if (Object.keys(rest).length === 0) return;
  }

  const condition: ReadyCondition = { ...rest, timeout, ...(check && waits && { check: () => check(fixtures) }) };
  const subject =
    process === undefined ? undefined : new ProcessLookup('A precondition', launch, { process }).requireOne();
  const probes: Probe[] = [];
  for (const kind of kindsOf('A precondition', condition, launch.root)) {
    probes.push(await kind.prepare(condition, launch.root, subject));
  }
  const unmet = await firstUnmet(probes, timeout ?? LOOK_SECONDS, signal);
  if (!unmet) return;
  const time = waits ? ` after ${timeout} s` : '';
  const onlyCheck = condition.check && probes.length === 1;
  const goal = onlyCheck ? '' : `: there is no sign of ${subject?.name ?? 'anything'} ${unmet.goal}`;
  throw new LaunchError(`${name} does not hold${time}${goal}.${unmet.explain?.() ?? ''}`, {
    processes: subject && [subject],
  });
}
