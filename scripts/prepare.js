// Makes dist/ complete, with the declarations: on `npm ci`, on `npm pack`, and on an install from git.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');

// For `npm install -g <git URL>`, npm passes -g on to the install in its clone, which so gets no dependencies.
if (!existsSync(join(root, 'node_modules/typescript'))) {
  // That install also links the global folder to the clone, which is about to be deleted.
  const { _PACOTE_NO_PREPARE_: cloning, npm_config_global: global, npm_config_install_links: copying } = process.env;
  if (cloning && global === 'true' && copying !== 'true') {
    console.error('npm can install launchtest globally from git only with --install-links:');
    console.error('  npm install --global --install-links <git URL>');
    process.exit(1);
  }
  const flags = ['--global=false', '--location=project', `--prefix=${root}`, '--include=dev', '--ignore-scripts'];
  execFileSync('npm', ['ci', ...flags], { cwd: root, stdio: ['ignore', 2, 2] });
}

await import('./build.js');
await import('./declarations.js');
