import { spawnSync } from 'node:child_process';
import { appendFileSync } from 'node:fs';
import { relative } from 'node:path';
import { findExecutable } from '../../src/process/executable.js';
import { isFastDds } from '../../src/ros/middleware/known-middleware.js';

/**
 * Options for a test that needs something which a machine may lack. It is skipped with the reason,
 * unless LAUNCHTEST_REQUIRE_<NAME>=1 says that it must run. If LAUNCHTEST_LIST_<NAME> names a file,
 * the spec is listed there, so that it can be run again with what it lacks.
 */
export function needs(name, present, reason) {
  if (present) return {};
  const variable = `LAUNCHTEST_REQUIRE_${name}`;
  if (process.env[variable] === '1') throw new Error(`${variable} is set, but ${reason}`);
  const list = process.env[`LAUNCHTEST_LIST_${name}`];
  if (list) appendFileSync(list, `${relative('.', process.argv[1])}\n`);
  return { skip: reason };
}

export const onPath = (program) => findExecutable(program, process.env.PATH);

export const needsRos = () => needs('ROS', Boolean(process.env.ROS_DISTRO && onPath('ros2')), 'no ROS 2 is sourced');

/** It is the default of every distribution that has it. */
export function needsFastDds() {
  const { RMW_IMPLEMENTATION: chosen } = process.env;
  const other = chosen && !isFastDds(chosen) && { skip: `the middleware is ${chosen}` };
  return { ...needsRos(), ...other };
}

/** For a compiler, pytest and the like. */
export const needsTools = (...programs) =>
  needs('TOOLS', programs.every(onPath), `${programs.join(' or ')} is not installed`);

/** The start of a command that makes namespaces. */
export const UNSHARE = process.getuid() === 0 ? ['unshare'] : ['unshare', '--map-root-user'];

export function needsNamespaces() {
  const [program, ...args] = [...UNSHARE, '--net', '--mount', 'ip', 'link', 'set', 'lo', 'up'];
  return needs(
    'TOOLS',
    spawnSync(program, args).status === 0,
    'no namespaces can be made, or iproute2 is not installed',
  );
}
