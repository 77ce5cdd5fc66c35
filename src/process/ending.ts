import { constants } from 'node:os';

/** The name of a signal, such as `'SIGINT'`. */
export type SignalName = `SIG${string}`;

/** How a process ended. Exactly one field is set. */
export interface Ending {
  readonly exitCode: number | null;
  readonly signal: SignalName | null;
}

const NUMBERS: Readonly<Record<string, number | undefined>> = { ...constants.signals };
const CRASH_SIGNALS: readonly string[] = ['SIGSEGV', 'SIGABRT', 'SIGBUS', 'SIGFPE', 'SIGILL'];

export const SIGNAL_NAMES = Object.keys(NUMBERS) as readonly SignalName[];

export function signalNumber(name: string): number | undefined {
  return Object.hasOwn(NUMBERS, name) ? NUMBERS[name] : undefined;
}

export function signalName(number: number): SignalName | undefined {
  return SIGNAL_NAMES.find((name) => NUMBERS[name] === number);
}

/** The signal behind an ending, whether it killed the process or a shell reported it as 128 + n. */
export function endingSignal({ exitCode, signal }: Ending): SignalName | undefined {
  if (signal) return signal;
  return exitCode !== null && exitCode > 128 ? signalName(exitCode - 128) : undefined;
}

/** As Python gives it: the exit code, or minus the number of the signal. */
export function returnCode({ exitCode, signal }: Ending): number {
  return exitCode ?? -(signalNumber(signal ?? '') ?? 0);
}

export function isCrashSignal(signal: string | null | undefined): boolean {
  return CRASH_SIGNALS.includes(signal ?? '');
}

/** Words an ending so that it follows the process's name. */
export function describeEnding(ending: Ending): string {
  if (isCrashSignal(ending.signal)) return `crashed with ${ending.signal}`;
  if (ending.signal) return `was killed by ${ending.signal}`;
  const signal = endingSignal(ending);
  return `exited with code ${ending.exitCode}${signal ? ` (${signal})` : ''}`;
}
