import { accessSync, constants, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findExecutable } from '../../../../process/executable.js';
import { fetchFolders, PINNED_VERSION } from '../copies.js';
import { Missing } from '../installation.js';
import { runTool, toolPath } from './tool.js';

export function isWritable(folder: string): boolean {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** Installs the pinned rclnodejs, unbuilt, where only launchtest looks for it. Gives its root. */
export async function fetchCopy(distribution: string): Promise<string> {
  if (!findExecutable('npm', toolPath())) {
    throw new Missing('fetching rclnodejs needs npm on PATH', 'Run `sudo apt install npm`.');
  }
  const { installations, users } = fetchFolders(distribution);
  const folder = [installations, users].find(isWritable);
  if (!folder) {
    throw new Missing(
      `neither ${installations} nor ${users} can be written`,
      'Set XDG_CACHE_HOME to a folder that can.',
    );
  }
  rmSync(join(folder, 'node_modules'), { recursive: true, force: true });
  const manifest = { private: true, dependencies: { rclnodejs: PINNED_VERSION } };
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
  // Inside a global install, npm passes that setting on.
  const here = ['--global=false', '--location=project'];
  const install = ['npm', 'install', ...here, '--ignore-scripts', '--no-package-lock', '--no-audit', '--no-fund'];
  await runTool('fetching rclnodejs', install, { cwd: folder, remedy: 'Check that npm can reach its registry.' });
  return join(folder, 'node_modules/rclnodejs');
}
