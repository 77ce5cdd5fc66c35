import { findExecutable } from '../../src/process/executable.js';

/**
 * Options for a test that needs something which a machine may lack. It is skipped with the reason,
 * unless LAUNCHTEST_REQUIRE_<NAME>=1 says that it must run.
 */
export function needs(name, present, reason) {
  if (present) return {};
  const variable = `LAUNCHTEST_REQUIRE_${name}`;
  if (process.env[variable] === '1') throw new Error(`${variable} is set, but ${reason}`);
  return { skip: reason };
}

export const onPath = (program) => findExecutable(program, process.env.PATH);

export const needsRos = () => needs('ROS', Boolean(process.env.ROS_DISTRO && onPath('ros2')), 'no ROS 2 is sourced');

/** For a compiler, pytest and the like. */
export const needsTools = (...programs) =>
  needs('TOOLS', programs.every(onPath), `${programs.join(' or ')} is not installed`);
