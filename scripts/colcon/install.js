// Copies what make.js has built, without what only the build needs. Usage: install.js <build folder> <destination>
import { cpSync, lstatSync, readFileSync, readlinkSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { readStamp, whenChanged } from './stamps.js';

const [work, destination] = process.argv.slice(2);
const copy = join(work, 'copy');
const readJson = (name) => JSON.parse(readFileSync(join(copy, name), 'utf8'));

function install() {
  console.log(`-- Installing: ${destination}`);
  const { packages } = readJson('package-lock.json');
  const isNeeded = (path) => !packages[relative(copy, path)]?.dev && !path.endsWith('/node_modules/.bin');
  const options = { recursive: true, verbatimSymlinks: true };
  rmSync(destination, { recursive: true, force: true });
  for (const name of [...readJson('package.json').files, 'package.json', 'LICENSE', 'node_modules']) {
    cpSync(join(copy, name), join(destination, name), { ...options, filter: isNeeded });
  }
  cpSync(join(work, 'runtime'), join(destination, 'runtime'), options);
}

const node = join(work, 'runtime/bin/node');
const nodeState = lstatSync(node).isSymbolicLink() ? readlinkSync(node) : process.version;
const stamps = ['bundle.stamp', 'test-node.stamp'].map((name) => readStamp(join(work, name)));
whenChanged(join(destination, '.stamp'), [nodeState, ...stamps].join('\n'), install);
