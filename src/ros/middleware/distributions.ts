import type { Variables } from './process-environment.js';

/** Distributions are named in alphabetical order, and `rolling` is beyond the newest. */
function isBefore(name: string, { ROS_DISTRO = '' }: Variables): boolean {
  return ROS_DISTRO < name;
}

/** Iron replaced `ROS_LOCALHOST_ONLY` with `ROS_AUTOMATIC_DISCOVERY_RANGE`, and warns of the former. */
export function readsLocalhostOnly(environment: Variables): boolean {
  return isBefore('iron', environment);
}

/** Kilted moved to Fast DDS 3, which has FASTDDS in the names that had FASTRTPS. */
export function hasFastDds3(environment: Variables): boolean {
  return !isBefore('kilted', environment);
}
