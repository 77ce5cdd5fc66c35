import type { Inverse, Matchers, MatcherState } from 'expect';
import { CallSite } from '../../launch/input/call-site.js';
import { AssertionFailure, messageOf, UsageError } from '../../launch/input/errors.js';
import { checkOptions, checkValue, FUNCTION, SECONDS } from '../../launch/input/options.js';
import { delay, now, within } from '../../process/clock.js';
import { DEFAULT_WAIT_SECONDS } from '../process-lookup.js';
import type { Library } from './library.js';
import { asWait } from './open-assertions.js';
import { attachmentsOf, resultIn } from './tries.js';

/** Options of `expect.poll`. */
export interface PollOptions {
  /** Seconds. Default 10. */
  readonly timeout?: number;
}

/** The matchers of `expect.poll`. Each must be awaited. */
export type PollMatchers<T> = Matchers<Promise<void>, T> & Inverse<Matchers<Promise<void>, T>>;

/** One poll's function and matcher. */
interface Subject {
  readonly label: string;
  read(): unknown;
  match(value: unknown, isPolling: boolean): Promise<void>;
}

const PAUSE_SECONDS = { first: 0.005, longest: 0.1 };

function giveUp(label: string, timeout: number, tries: number, lastError: unknown): AssertionFailure {
  if (tries === 0) return new AssertionFailure(`The function of ${label} did not return within ${timeout} s.`);
  const count = tries === 1 ? '1 try' : `${tries} tries`;
  const message = `${label} did not hold within ${timeout} s (${count}). Lastly:\n${messageOf(lastError)}`;
  return new AssertionFailure(message, { attachments: attachmentsOf(lastError) });
}

async function retry({ label, read, match }: Subject, timeout: number, signal: AbortSignal): Promise<void> {
  const end = now() + timeout;
  let pause = PAUSE_SECONDS.first;
  let tries = 0;
  let lastValue: unknown;
  let lastError: unknown;
  const attempt = async (): Promise<void> => {
    lastValue = await read();
    await match(lastValue, true);
  };
  for (;;) {
    try {
      // The last try, which begins when the time is up, may take a moment too.
      if (await within(Math.max(end - now(), PAUSE_SECONDS.longest), attempt())) return;
    } catch (error) {
      if (error instanceof UsageError) throw error;
      tries++;
      lastError = error;
    }
    if (now() >= end) break;
    await delay(Math.min(pause, end - now()), signal);
    pause = Math.min(pause * 2, PAUSE_SECONDS.longest);
  }
  if (!resultIn(lastError)?.provisional) throw giveUp(label, timeout, tries, lastError);
  await match(lastValue, false).catch((error: unknown) => {
    throw error instanceof UsageError ? error : giveUp(label, timeout, tries, error);
  });
}

function matchersOf(library: Library, value: unknown, negated: boolean): Record<string, unknown> {
  const matchers = library()(value);
  return (negated ? matchers.not : matchers) as unknown as Record<string, unknown>;
}

/** For `expect.assertions`, all the tries of one poll count as one. */
async function callMatcher(library: Library, state: Partial<MatcherState>, call: () => unknown): Promise<void> {
  const { assertionCalls } = library().getState();
  const callAsTry = (): unknown => {
    library().setState(state);
    try {
      return call();
    } finally {
      library().setState({ isPolling: false, pollSite: undefined });
    }
  };
  try {
    await callAsTry();
  } catch (error) {
    library().setState({ assertionCalls });
    throw error;
  }
}

function pollMatchers(library: Library, read: () => unknown, timeout: number, negated: boolean): object {
  const names = Object.keys(matchersOf(library, undefined, true));
  const matcher = (name: string) => {
    const label = `expect.poll(…)${negated ? '.not' : ''}.${name}`;
    return (...args: unknown[]): Promise<unknown> => {
      const call = (value: unknown): unknown =>
        (matchersOf(library, value, negated)[name] as (...args: unknown[]) => unknown)(...args);
      const pollSite = new CallSite();
      const match: Subject['match'] = (value, isPolling) =>
        callMatcher(library, { isPolling, pollSite }, () => call(value));
      return asWait(label, (signal) => retry({ label, read, match }, timeout, signal));
    };
  };
  return Object.fromEntries(names.map((name) => [name, matcher(name)]));
}

export function poll<T>(library: Library, read: () => T, options: PollOptions = {}): PollMatchers<Awaited<T>> {
  checkValue('expect.poll', 'its first argument', read, FUNCTION);
  const { timeout = DEFAULT_WAIT_SECONDS } = checkOptions('expect.poll', options, { timeout: SECONDS });
  const matchers = (negated: boolean): object => pollMatchers(library, read, timeout, negated);
  return { ...matchers(false), not: matchers(true) } as PollMatchers<Awaited<T>>;
}
