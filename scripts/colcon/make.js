// Builds launchtest in a copy of the checkout. Usage: make.js <build folder> <1 to build the test node, or 0>
import { randomUUID } from 'node:crypto';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { run } from '../steps.js';
import { hashOf, isBytecode, whenChanged } from './stamps.js';

const [work, wantsTestNode] = process.argv.slice(2);
const checkout = join(import.meta.dirname, '../..');
const copy = join(work, 'copy');

const MANIFESTS = ['package.json', 'package-lock.json'];
const { files: published } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
const SOURCES = [...published.filter((name) => name !== 'dist'), 'LICENSE', 'scripts', 'src', 'tsconfig.json'];

function copyAnew(names) {
  for (const name of names) {
    rmSync(join(copy, name), { recursive: true, force: true });
    cpSync(join(checkout, name), join(copy, name), { recursive: true, filter: (path) => !isBytecode(path) });
  }
}

function installLibraries() {
  console.log('[  0%] Installing the libraries from npm');
  copyAnew(MANIFESTS);
  const quiet = ['--loglevel=error', '--no-audit', '--no-fund', '--no-update-notifier'];
  run('npm', 'ci', '--ignore-scripts', '--include=dev', '--include=optional', ...quiet);
}

function bundle() {
  console.log('[  0%] Bundling launchtest');
  copyAnew([...MANIFESTS, ...SOURCES]);
  run(process.execPath, 'scripts/prepare.js');
}

/** A failure is only told, since the packages that wait for launchtest can be built all the same. */
async function buildTestNode() {
  const { buildIfNeeded } = createRequire(import.meta.url)(join(copy, 'dist/build-test-node.cjs'));
  if (await buildIfNeeded()) writeFileSync(join(work, 'test-node.stamp'), randomUUID());
}

mkdirSync(copy, { recursive: true });
process.chdir(copy);
process.env.PATH = `${join(work, 'runtime/bin')}:${process.env.PATH}`;

whenChanged(join(work, 'libraries.stamp'), hashOf(checkout, ['package-lock.json']), installLibraries);
whenChanged(join(work, 'bundle.stamp'), hashOf(checkout, [...MANIFESTS, ...SOURCES]), bundle);
if (wantsTestNode === '1') await buildTestNode();
