import { LaunchError } from '../../launch/errors.js';

export function manageLifecycle(..._args: unknown[]): void {
  throw new LaunchError('This action works only under --print-launch so far.');
}
