import { HOLDINGS, type LiveCommand, type Picked } from '../../report/html/live-data.js';
import type { WatchSession } from '../session.js';
import type { Catalogue } from './catalogue.js';
import { Refusal } from './guards.js';

export function isListOfTexts(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === 'string');
}

function isPicked(value: unknown): boolean {
  const { file, tests } = (value ?? {}) as Partial<Record<keyof Picked, unknown>>;
  const hasTests = isListOfTexts(tests) && tests.length > 0;
  return typeof file === 'string' && (tests === undefined || hasTests);
}

function check(holds: boolean, message: string): void {
  if (!holds) throw new Refusal(400, message);
}

/** Checks what a page asks of the session, and does it. */
export function obey(body: unknown, session: WatchSession, catalogue: Catalogue): void {
  const command = (body ?? {}) as LiveCommand;
  switch (command.type) {
    case 'run': {
      const { picks } = command;
      check(Array.isArray(picks) && picks.length > 0 && picks.every(isPicked), '`picks` must list files and tests.');
      return session.runPicked(catalogue.resolve(picks, session.files.all), 'picked tests');
    }
    case 'run-all':
      return session.runAll();
    case 'run-failed':
      return session.runFailed();
    case 'run-now':
      return session.runAgain();
    case 'stop':
      return session.stop();
    case 'release':
      return session.release();
    case 'set-holding':
      check(HOLDINGS.includes(command.holding), `\`holding\` must be one of ${HOLDINGS.join(', ')}.`);
      return session.setHolding(command.holding);
    case 'set-reruns':
      check(typeof command.reruns === 'boolean', '`reruns` must be true or false.');
      session.reruns = command.reruns;
      return;
    default:
      throw new Refusal(400, 'There is no such command.');
  }
}
