import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { test } from 'node:test';
import { format, resolveConfig } from 'prettier';
import * as api from '../dist/index.js';
import { pages, read, samples } from './support/manual.js';
import { Project, ROOT } from './support/project.js';
import { needsTools } from './support/requirements.js';
import { typeErrors } from './support/type-check.js';

test('every TypeScript sample type-checks', () => {
  const files = Object.fromEntries(
    pages.flatMap((page) => samples(page, 'ts').map((code, index) => [`${page}.${index + 1}.ts`, code])),
  );
  const project = new Project(files);
  assert.ok(Object.keys(files).length > 5);
  assert.equal(typeErrors(Object.keys(files).map((name) => project.path(name))), '');
});

test('every sample and every example fits 100 columns', () => {
  const examples = readdirSync(join(ROOT, 'examples'), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !entry.name.endsWith('.mcap'))
    .map((entry) => relative(ROOT, join(entry.parentPath, entry.name)))
    .filter((path) => !/\/(build|install|log|node_modules)\//.test(path));
  const texts = [
    ...pages.flatMap((page) => samples(page).map((code) => [page, code])),
    ...examples.map((path) => [path, read(path)]),
  ];
  const tooWide = texts.flatMap(([path, text]) =>
    text
      .split('\n')
      .filter((line) => line.length > 100)
      .map((line) => `${path}: ${line}`),
  );
  assert.ok(examples.length > 5);
  assert.deepEqual(tooWide, []);
});

test('every TypeScript sample is formatted as the examples are', async () => {
  const options = { ...(await resolveConfig(join(ROOT, 'examples/sample.ts'))), parser: 'typescript' };
  for (const code of pages.flatMap((page) => samples(page, 'ts'))) assert.equal(code, await format(code, options));
});

test('every link leads to a file, and to a heading in it', () => {
  const anchors = (path) =>
    [...readFileSync(path, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)]
      .filter(([, file, anchor]) => {
        const target = join(ROOT, file ? join(dirname(page), file) : page);
        return !existsSync(target) || (anchor && !anchors(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  assert.deepEqual(broken, []);
});

test('the README leads to every page', () => {
  assert.deepEqual(
    pages.filter((page) => page !== 'README.md' && !read('README.md').includes(`](${page})`)),
    [],
  );
});

test('every page that a message or a comment names exists', () => {
  const named = ['src', 'cmake', 'python']
    .flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, name)))
    .filter((path) => /\.(?:ts|cmake|py)$/.test(path))
    .flatMap((path) => read(path).match(/\bdocs\/[\w-]+\.md/g) ?? []);
  assert.ok(named.length > 0);
  assert.deepEqual(
    named.filter((page) => !pages.includes(page)),
    [],
  );
});

test('every export and every flag is in the manual', async () => {
  const manual = pages.map(read).join('\n');
  const flags = (await new Project().run(0, ['--help'])).stdout.match(/--[a-z-]+/g);
  assert.deepEqual(
    Object.keys(api).filter((name) => !new RegExp(`\\b${name}\\b`).test(manual)),
    [],
  );
  assert.deepEqual(
    flags.filter((flag) => !read('docs/command-line.md').includes(`\`${flag}`)),
    [],
  );
});

test('the sample that tests a plain server passes as it stands', needsTools('python3'), async () => {
  const [source] = samples('docs/writing-tests.md', 'ts');
  const run = await new Project({ 'server.test.ts': source }).run(0, ['server.test.ts']);
  assert.deepEqual(run.statuses, { 'logs a request': 'passed', 'exits cleanly': 'passed' });
});
