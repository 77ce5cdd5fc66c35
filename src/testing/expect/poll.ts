import type { Inverse, Matchers } from 'expect';
import { AssertionFailure, messageOf, UsageError } from '../../launch/input/errors.js';
import { checkOptions, checkValue, FUNCTION, SECONDS } from '../../launch/input/options.js';
import { delay, now, within } from '../../process/clock.js';
import { DEFAULT_WAIT_SECONDS } from '../process-lookup.js';
import { library } from './library.js';
import { asWait } from './open-assertions.js';

/** Options of `expect.poll`. */
export interface PollOptions {
  /** Seconds. Default 10. */
  readonly timeout?: number;
}

/** The matchers of `expect.poll`. Each must be awaited. */
export type PollMatchers<T> = Matchers<Promise<void>, T> & Inverse<Matchers<Promise<void>, T>>;

type Attempt = () => Promise<void>;

const PAUSE_SECONDS = { first: 0.005, longest: 0.1 };

function giveUp(label: string, timeout: number, tries: number, lastError: unknown): AssertionFailure {
  if (tries === 0) return new AssertionFailure(`The function of ${label} did not return within ${timeout} s.`);
  const count = tries === 1 ? '1 try' : `${tries} tries`;
  return new AssertionFailure(`${label} did not hold within ${timeout} s (${count}). Lastly:\n${messageOf(lastError)}`);
}

async function retry(label: string, attempt: Attempt, timeout: number, signal: AbortSignal): Promise<void> {
  const end = now() + timeout;
  let pause = PAUSE_SECONDS.first;
  let tries = 0;
  let lastError: unknown;
  for (;;) {
    try {
      // The last try, which begins when the time is up, may take a moment too.
      if (await within(Math.max(end - now(), PAUSE_SECONDS.longest), attempt())) return;
    } catch (error) {
      if (error instanceof UsageError) throw error;
      tries++;
      lastError = error;
    }
    if (now() >= end) throw giveUp(label, timeout, tries, lastError);
    await delay(Math.min(pause, end - now()), signal);
    pause = Math.min(pause * 2, PAUSE_SECONDS.longest);
  }
}

function matchersOf(value: unknown, negated: boolean): Record<string, unknown> {
  const matchers = library()(value);
  return (negated ? matchers.not : matchers) as unknown as Record<string, unknown>;
}

/** For `expect.assertions`, all the tries of one poll count as one. */
async function match(value: unknown, negated: boolean, name: string, args: unknown[]): Promise<void> {
  const { assertionCalls } = library().getState();
  try {
    await (matchersOf(value, negated)[name] as (...args: unknown[]) => unknown)(...args);
  } catch (error) {
    library().setState({ assertionCalls });
    throw error;
  }
}

function pollMatchers(read: () => unknown, timeout: number, negated: boolean): object {
  const names = Object.keys(matchersOf(undefined, true));
  const matcher = (name: string) => {
    const label = `expect.poll(…)${negated ? '.not' : ''}.${name}`;
    return (...args: unknown[]): Promise<unknown> => {
      const attempt: Attempt = async () => match(await read(), negated, name, args);
      return asWait(label, (signal) => retry(label, attempt, timeout, signal));
    };
  };
  return Object.fromEntries(names.map((name) => [name, matcher(name)]));
}

export function poll<T>(read: () => T, options: PollOptions = {}): PollMatchers<Awaited<T>> {
  checkValue('expect.poll', 'its first argument', read, FUNCTION);
  const { timeout = DEFAULT_WAIT_SECONDS } = checkOptions('expect.poll', options, { timeout: SECONDS });
  return { ...pollMatchers(read, timeout, false), not: pollMatchers(read, timeout, true) } as PollMatchers<Awaited<T>>;
}
