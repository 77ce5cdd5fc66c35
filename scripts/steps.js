import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';

/** Runs a command, and ends this script if it fails. */
export function run(program, ...args) {
  const { status, error } = spawnSync(program, args, { stdio: 'inherit' });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

/** Moves to the project's root, and brings the dependencies and dist/ up to date. */
export function install(buildScript) {
  process.chdir(join(import.meta.dirname, '..'));
  if (existsSync('node_modules')) run(process.execPath, buildScript);
  else run('npm', 'ci');
}
