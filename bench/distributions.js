// The ROS distributions to measure under.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { ISOLATED, LAUNCHTEST } from './measure.js';

const PREFIXES = '/opt/ros';

function environmentAfter(setup) {
  const listing = execFileSync('bash', ['-c', 'source "$0" && env -0', setup], { encoding: 'utf8' });
  const entries = listing.split('\0').filter(Boolean);
  return Object.fromEntries(entries.map((entry) => entry.split(/=(.*)/s, 2)));
}

/** The sourced one, or else each under /opt/ros, or else none. Each is given by its environment. */
export function findEnvironments() {
  const installed = process.env.ROS_DISTRO || !existsSync(PREFIXES) ? [] : readdirSync(PREFIXES);
  const setups = installed.map((name) => `${PREFIXES}/${name}/setup.bash`).filter(existsSync);
  return setups.length > 0 ? setups.map(environmentAfter) : [{ ...process.env }];
}

/** Every command from now on runs in this environment. */
export function enter(environment) {
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, environment);
}

/** The addon serves one distribution at a time. */
export function prepareTestNode() {
  const [launchtest] = LAUNCHTEST;
  const [unshare, ...words] = ISOLATED;
  const isFit = spawnSync(unshare, [...words, launchtest, '--doctor']).status === 0;
  if (!isFit) execFileSync(launchtest, ['--build-test-node'], { stdio: ['ignore', 2, 2] });
}
