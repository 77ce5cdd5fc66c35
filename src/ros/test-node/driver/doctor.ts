// The program behind --doctor. It joins no ROS network.
import { spawnSync } from 'node:child_process';
import { findExecutable } from '../../../process/executable.js';
import { isKnownMiddleware } from '../../middleware/known-middleware.js';
import { PINNED_VERSION } from './copies.js';
import { findMiddleware, findRclnodejs, findRos, Missing, SOURCE_ROS } from './installation.js';

const NAME_WIDTH = 12;

function middleware(): string {
  findRos();
  const { chosen, installed } = findMiddleware();
  if (chosen) return `${chosen}, chosen by RMW_IMPLEMENTATION`;
  return installed.length === 1 ? installed[0]! : `the distribution's default among ${installed.join(', ')}`;
}

function python(): string {
  const path = findExecutable('python3', process.env.PATH);
  if (!path) {
    throw new Missing(
      'python3 is not on PATH',
      'Install Python 3, which Python launch files, $(eval ...) and PyTest need.',
    );
  }
  const run = (code: string): string | undefined => {
    const { status, stdout } = spawnSync(path, ['-c', code], { encoding: 'utf8', timeout: 30_000 });
    return status === 0 ? stdout.trim() : undefined;
  };
  const version = run('import platform; print(platform.python_version())');
  if (version === undefined) {
    throw new Missing(`${path} does not run`, 'Repair it, or put a working python3 first on PATH.');
  }
  if (run('import launch, launch_ros.actions') !== undefined) {
    return `${version} at ${path}, with launch and launch_ros`;
  }
  throw new Missing(
    `${version} at ${path} cannot import launch and launch_ros, which only Python launch files need`,
    process.env.ROS_DISTRO
      ? 'Put the Python that ROS was built for, usually /usr/bin/python3, first on PATH, and install launch_ros.'
      : SOURCE_ROS,
  );
}

/** Those that a launch may run on. None if that cannot be told. */
function possibleMiddleware(): string[] {
  try {
    const { chosen, installed } = findMiddleware();
    return chosen ? [chosen] : installed;
  } catch {
    // The line on the middleware says why.
    return [];
  }
}

function isolation(isolate: boolean): string {
  const { DISABLE_ROS_ISOLATION, ROS_DOMAIN_ID } = process.env;
  if (DISABLE_ROS_ISOLATION || !isolate) {
    const cause = DISABLE_ROS_ISOLATION ? 'DISABLE_ROS_ISOLATION is set' : 'of --no-isolate';
    return `off, because ${cause}: tests run in domain ${ROS_DOMAIN_ID || 0}`;
  }
  const on = 'on: each launch gets its own domain';
  const possible = possibleMiddleware();
  const unknown = possible.filter((name) => !isKnownMiddleware(name));
  if (unknown.length > 0) return `${on}, but with ${unknown.join(' or ')} it may reach other machines`;
  return possible.length > 0 ? `${on}, on this machine only` : on;
}

/** Words the result of one check. A problem is told once, and added to `problems`. */
function runCheck(label: string, check: () => string, problems: Set<string>): string {
  try {
    return `✓ ${label}${check()}`;
  } catch (error) {
    if (!(error instanceof Missing)) throw error;
    if (problems.has(error.problem)) return `- ${label}cannot be checked without ROS`;
    problems.add(error.problem);
    return `✗ ${label}${error.problem}\n  ${' '.repeat(NAME_WIDTH)}${error.remedy}`;
  }
}

/** Says what is installed, and how to get what is not. */
export function examine(isolate: boolean): { report: string; healthy: boolean } {
  const checks: Record<string, () => string> = {
    'Node.js': () => `${process.versions.node} at ${process.execPath}`,
    ROS: () => Object.values(findRos()).join(' in '),
    Middleware: middleware,
    rclnodejs() {
      const { version, root } = findRclnodejs([process.cwd()]);
      const caution = version === PINNED_VERSION ? '' : `, though launchtest has been run only with ${PINNED_VERSION}`;
      return `${version} in ${root}${caution}`;
    },
    Python: python,
    Isolation: () => isolation(isolate),
  };
  const problems = new Set<string>();
  const lines = Object.entries(checks).map(([name, check]) => runCheck(name.padEnd(NAME_WIDTH), check, problems));
  const healthy = problems.size === 0;
  if (!healthy) lines.push('', 'Tests that use none of what is missing run all the same.');
  return { report: `${lines.join('\n')}\n`, healthy };
}
