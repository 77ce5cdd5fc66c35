// A run recognises its processes by two marks that every descendant inherits, even after setsid or a
// double fork. One is an environment variable, which also tells which launched process is the ancestor.
// The other is the soft limit on file locks: Linux ignores that limit, and it survives a program that
// clears or overwrites its environment.
import { readFileSync } from 'node:fs';
import { findSystemProgram } from './executable.js';

/** Holds a list, so that a run still finds the processes of another run started inside it. */
const MARK_VARIABLE = 'LAUNCHTEST_MARKS';

const LOCK_LIMIT = /^Max file locks +(\S+) +(\S+)/m;

/** Twelve digits. The marks of a run's workers and processes all begin with them. */
export function newRunMark(): string {
  return String(1e11 + Math.floor(Math.random() * 8e11));
}

export function workerMark(runMark: string, index: number): string {
  return runMark + String(index).padStart(6, '0');
}

/** The mark that this process was started with. */
export function inheritedMark(): string | undefined {
  return process.env[MARK_VARIABLE]?.split(' ').at(-1);
}

export function markedEnvironment(env: NodeJS.ProcessEnv, mark: string): NodeJS.ProcessEnv {
  const outer = process.env[MARK_VARIABLE];
  return { ...env, [MARK_VARIABLE]: outer ? `${outer} ${mark}` : mark };
}

/** The words to put before a command to give it the limit mark; none where that cannot be done. */
export function limitMarkPrefix(mark: string): string[] {
  const prlimit = findSystemProgram('prlimit');
  const hardLimit = LOCK_LIMIT.exec(readProcFile('self', 'limits'))?.[2];
  return prlimit && hardLimit === 'unlimited' ? [prlimit, `--locks=${mark}:`, '--'] : [];
}

/** The marks in a process's environment, the outermost run's first. */
export function environmentMarks(pid: number): string[] {
  const environment = `\0${readProcFile(pid, 'environ')}`;
  const start = environment.indexOf(`\0${MARK_VARIABLE}=`);
  if (start < 0) return [];
  const [list = ''] = environment.slice(start + MARK_VARIABLE.length + 2).split('\0', 1);
  return list.split(' ');
}

export function hasLimitMark(pid: number, prefix: string): boolean {
  const softLimit = LOCK_LIMIT.exec(readProcFile(pid, 'limits'))?.[1];
  return softLimit?.startsWith(prefix) ?? false;
}

/** Empty when the process has gone or belongs to someone else. */
export function readProcFile(pid: number | 'self', name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch (error) {
    // Having run out of descriptors says nothing about the process.
    if (['EMFILE', 'ENFILE'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
    return '';
  }
}
