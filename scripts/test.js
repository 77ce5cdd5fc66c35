// Runs the project's tests: all of test/**/*.spec.ts, or the files and node:test flags given.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { install, run } from './steps.js';

/** DDS multicasts, so with ROS sourced the tests get a network namespace that has only loopback. */
function isolation() {
  if (!process.env.ROS_DISTRO) return [];
  const newNetwork = process.getuid() === 0 ? '--net' : '-rn';
  const args = [newNetwork, 'sh', '-c', 'ip link set lo up multicast on && exec "$@"', 'sh'];
  const works = spawnSync('unshare', [...args, 'true']).status === 0;
  if (works) return ['unshare', ...args];
  console.error(
    'ROS is sourced, but no network namespace can be made for it. ' +
      'Install iproute2 and allow user namespaces, or test without ROS.',
  );
  process.exit(1);
}

install('scripts/prepare.js');

const given = process.argv.slice(2);
const flags = given.filter((word) => word.startsWith('-'));
const named = given.filter((word) => !word.startsWith('-'));
const all = readdirSync('test', { recursive: true })
  .filter((name) => name.endsWith('.spec.ts'))
  .map((name) => join('test', name))
  .sort();
const files = all.filter((file) => named.length === 0 || named.some((name) => file.startsWith(name)));
if (files.length === 0) throw new Error(`No test file begins with ${named.join(' or ')}.`);
run(
  ...isolation(),
  process.execPath,
  '--experimental-websocket',
  '--import',
  'tsx',
  '--test',
  '--test-reporter=spec',
  '--test-concurrency=2',
  ...flags,
  ...files,
);
