import { LaunchError } from '../launch/errors.js';
import type { LaunchHost } from '../launch/host.js';

export const loadLaunchFile: LaunchHost['loadLaunchFile'] = () => Promise.reject(new LaunchError('Launch files cannot be read yet.'));
export const expandFile: LaunchHost['expandFile'] = () => Promise.reject(new LaunchError('Substitutions in files cannot be read yet.'));
