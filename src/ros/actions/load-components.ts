import { LaunchError } from '../../launch/errors.js';

export function loadComponents(..._args: unknown[]): void {
  throw new LaunchError('This action works only under --print-launch so far.');
}
