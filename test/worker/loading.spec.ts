import assert from 'node:assert/strict';
import { readdirSync, rmSync, statSync, symlinkSync, utimesSync } from 'node:fs';
import { test } from 'node:test';
import { Project, runFile, testFile } from '../support/project.js';

const printing = (imports) => `${imports}\n${testFile('', "test('t', () => console.log('value=' + value));")}`;
const valueOf = async (project) => /value=(.*)/.exec((await project.run(0)).stdout)[1];

test('a lone file has top-level await, relative imports and its own place', async () => {
  const project = new Project({
    'a.test.ts': printing(
      "import { where, Colour } from './lib/place.js'; import data from './data.json'; // All that we require.\nconst value = [await Promise.resolve(Colour.Red), data.n, where, import.meta.url, __dirname];",
    ),
    'lib/place.ts': 'export enum Colour { Red = 5 }\nexport const where: string = import.meta.filename;',
    'data.json': '{ "n": 6 }',
  });
  assert.equal(
    await valueOf(project),
    `5,6,${project.path('lib/place.ts')},file://${project.path('a.test.ts')},${project.dir}`,
  );
});

test('packages, CommonJS and computed imports load too', async () => {
  const packaged = new Project({
    'a.test.ts': printing("import { value } from 'pkg';"),
    'node_modules/pkg/package.json': '{ "exports": { "import": "./m.mjs", "require": "./c.cjs" } }',
    'node_modules/pkg/m.mjs': 'export const value = import.meta.url.split("/").slice(-2).join("/");',
  });
  assert.equal(await valueOf(packaged), 'pkg/m.mjs');
  const computed = new Project({
    'a.test.ts': printing(
      "import old from './old.cjs'; const name = 'b'; const value = (await import(`./robots/${name}.ts`)).value + old;",
    ),
    'robots/b.ts': "import { Node } from 'launchtest'; export const value: string = await Promise.resolve(Node.name);",
    'old.cjs': 'module.exports = require("node:path").sep;',
  });
  assert.equal(await valueOf(computed), 'Node/');
});

test('a valid compilation is reused', async () => {
  const project = new Project({ 'a.test.ts': printing('const value = 1;') });
  await project.run(0);
  const before = readdirSync(project.path('.cache/launchtest/compiled'));
  project.write('unrelated.ts', '');
  await project.run(0);
  assert.deepEqual([readdirSync(project.path('.cache/launchtest/compiled')), before.length], [before, 2]);
});

test('no change to what a file imports is ever missed', async () => {
  const project = new Project({
    'a.test.ts': printing("import { value } from './one';"),
    'one.ts': "export { value } from './two';",
    'two/index.ts': 'export const value = 1;',
  });
  const after = async (change, expected) => {
    change();
    assert.equal(await valueOf(project), expected, String(change));
  };
  await after(() => {}, '1');
  const { atime, mtime } = statSync(project.path('two/index.ts'));
  await after(
    () => (
      project.write('two/index.ts', 'export const value = 2;'),
      utimesSync(project.path('two/index.ts'), atime, mtime)
    ),
    '2',
  );
  await after(() => project.write('two.js', 'export const value = 3;'), '3');
  await after(() => project.write('two.ts', 'class A { x; }; export const value = "x" in new A();'), 'true');
  await after(
    () => project.write('tsconfig.json', '{ "compilerOptions": { "useDefineForClassFields": false } }'),
    'false',
  );

  const link = (target, name) => (rmSync(project.path(name), { force: true }), symlinkSync(target, project.path(name)));
  for (const version of ['v1', 'v2']) project.write(`${version}/lib/x.ts`, `export const value = '${version}';`);
  await after(() => link('v1/lib/x.ts', 'two.ts'), 'v1');
  await after(() => link('v2/lib/x.ts', 'two.ts'), 'v2');
  await after(() => (project.write('one.ts', "export { value } from './current/lib/x';"), link('v1', 'current')), 'v1');
  await after(() => link('v2', 'current'), 'v2');

  project.write('tsconfig.json', '{ "extends": "./base.json" }');
  project.write('one.ts', "export { value } from 'alias';");
  for (const version of ['v1', 'v2']) {
    await after(
      () => project.write('base.json', `{ "compilerOptions": { "paths": { "alias": ["./${version}/lib/x.ts"] } } }`),
      version,
    );
  }

  rmSync(project.path('tsconfig.json'));
  for (const name of ['a', 'b']) project.write(`node_modules/alias/${name}.mjs`, `export const value = '${name}';`);
  for (const name of ['a', 'b']) {
    await after(() => project.write('node_modules/alias/package.json', `{ "main": "${name}.mjs" }`), name);
  }
});

for (const [fault, source, message, place] of [
  ['a syntax error', '\nconst x = ;', /Unexpected ";"/, 'a.test.ts:2'],
  ['a missing import', "\n\nimport './absent';", /Could not resolve "\.\/absent"/, 'a.test.ts:3'],
  ['an exception', "\nthrow new RangeError('early');", /RangeError: early/, 'a.test.ts:2'],
  [
    'a name that launchtest lacks',
    "import { ExecuteProces } from 'launchtest';\nnew ExecuteProces();",
    /launchtest has no export 'ExecuteProces'. Did you mean 'ExecuteProcess'/,
    'a.test.ts:1',
  ],
  [
    'no description',
    "export const generateTestDescripton = 1;\nexport const s = activeSuite((test) => test('t', () => {}));",
    /nothing to launch.*Is 'generateTestDescripton' a slip/,
    'a.test.ts:2',
  ],
]) {
  test(`${fault} is an error case, and other files still run`, async () => {
    const run = await runFile(2, source, { files: { 'b.test.ts': testFile('', "test('other', () => {});") } });
    assert.deepEqual(run.statuses, { 'load and run': 'error', other: 'passed' });
    assert.match(run.case('load and run').message, message);
    assert.match(run.stdout, new RegExp(`load and run +${place}\n`));
  });
}

test('a description function that fails or returns something else is an error case', async () => {
  const suite = "export const s = activeSuite((test) => test('t', () => {}));";
  assert.match(
    (await runFile(1, `export function generateTestDescription() { throw new Error('no map'); }\n${suite}`)).case(
      'generateTestDescription',
    ).message,
    /no map/,
  );
  assert.match(
    (await runFile(1, `export function generateTestDescription() { return [sh('true')]; }\n${suite}`)).case(
      'generateTestDescription',
    ).message,
    /must return a LaunchDescription/,
  );
});
