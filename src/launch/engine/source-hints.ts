// The one place that guesses from source text. An action among the listed ones declares its role, but a callback
// cannot be run ahead of its event, and the manual promises that a `new ReadyToTest()` or a `new GTest()` written
// inside one is waited for. Only the callback's text can tell that. What a helper function hides from it is still
// seen when it is made, and reported if it comes too late or never runs.
import type { ActionRole, Entity, Later } from '../model/contract.js';

const CLASS_NAMES: Partial<Record<ActionRole, RegExp>> = {
  'ready-mark': /ReadyToTest/,
  'test-program': /GTest|PyTest/,
};

/** Tells whether a callback looks as if it makes an action of this role. */
export function hintsAt(callback: Later<Entity>, role: ActionRole): boolean {
  return CLASS_NAMES[role]?.test(String(callback)) ?? false;
}
