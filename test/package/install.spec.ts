// Installs the package as a user does, outside the checkout and with no ROS, and uses what arrived.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { cpSync, readdirSync, realpathSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { promisify } from 'node:util';
import { readReport } from '../support/junit.js';
import { Project, ROOT } from '../support/project.js';
import { needsTools } from '../support/requirements.js';
import { cloneCheckout } from './checkout.js';
import { startRegistry } from './registry.js';

const EXAMPLES = ['arguments', 'context', 'exiting', 'http-server', 'long-running'].map(
  (name) => `examples/${name}.test.ts`,
);

/** If the types were missing, or `any`, the compiler would find the expected errors unused. */
const MISTAKES = `import { activeSuite, ExecuteProcess, expect } from 'launchtest';
// @ts-expect-error -- no such option
new ExecuteProcess({ cmd: ['true'], nmae: 'a' });
export const running = activeSuite((test) => {
  test('a', async ({ procOutput }) => {
    // @ts-expect-error -- a timeout is a number
    await procOutput.assertWaitFor('a', { timeout: '5' });
    // @ts-expect-error -- no such matcher
    expect(1).toBeOne();
  });
});
`;

describe('the installed package', needsTools('git', 'tar', 'npm'), () => {
  const home = new Project();
  const source = new Project();
  let registry;
  let tarball;

  /** Nothing of ROS, or of the npm that runs these tests, is in the environment. */
  async function exec(project, program, ...args) {
    const env = { PATH: `${dirname(process.execPath)}:/usr/local/bin:/usr/bin:/bin`, HOME: home.dir };
    const npm = { npm_config_registry: registry.url, npm_config_audit: 'false', npm_config_update_notifier: 'false' };
    const { stdout } = await promisify(execFile)(program, args, { cwd: project.dir, env: { ...env, ...npm } }).catch(
      (error) => assert.fail(`${error.message}${error.stdout}`),
    );
    return stdout;
  }

  function userProject() {
    const project = new Project({ 'package.json': '{ "type": "module" }', 'mistakes.ts': MISTAKES });
    for (const name of ['examples', 'fixtures']) cpSync(`${ROOT}/${name}`, project.path(name), { recursive: true });
    return project;
  }

  async function assertWorks(project, command) {
    await exec(
      project,
      command,
      'examples/arguments.test.ts',
      'examples/long-running.test.ts',
      'label:=tick',
      '--junit-xml',
      'report.xml',
    );
    assert.deepEqual(
      readReport(project.path('report.xml')).cases.map(({ status }) => status),
      ['passed', 'passed', 'passed', 'passed'],
    );
    const cmakeDir = (await exec(project, command, '--cmake-dir')).trim();
    assert.ok(realpathSync(cmakeDir).startsWith(project.dir), cmakeDir);
    assert.deepEqual(readdirSync(cmakeDir), readdirSync(`${ROOT}/cmake`));
    const pytestDir = (await exec(project, command, '--pytest-dir')).trim();
    assert.deepEqual(readdirSync(pytestDir), ['launchtest.dist-info', 'launchtest_pytest']);
  }

  async function assertTypes(project, options) {
    const compilerOptions = {
      strict: true,
      noEmit: true,
      skipLibCheck: false,
      target: 'es2022',
      lib: ['es2022'],
      module: 'nodenext',
      ...options,
    };
    project.write('tsconfig.json', JSON.stringify({ compilerOptions, files: ['mistakes.ts', ...EXAMPLES] }));
    assert.equal(await exec(project, process.execPath, `${ROOT}/node_modules/typescript/bin/tsc`), '');
  }

  before(async () => {
    registry = await startRegistry();
    // Packing builds, which must not happen in the checkout while other tests run from it.
    cloneCheckout(source.dir);
    symlinkSync(`${ROOT}/node_modules`, source.path('node_modules'));
    tarball = source.path((await exec(source, 'npm', 'pack')).trim().split('\n').at(-1));
  });
  after(() => registry.close());

  test('from npm pack, runs examples and has types in a project with no @types/node of its own', async () => {
    const project = userProject();
    await exec(project, 'npm', 'install', '--save-dev', tarball);
    await assertWorks(project, 'node_modules/.bin/launchtest');
    await assertTypes(project, { types: [] });
    await assertTypes(project, { module: 'preserve', moduleResolution: 'bundler' });
  });

  test('from npm pack, with no install script run and nothing hoisted', async () => {
    const project = userProject();
    await exec(project, 'npm', 'install', '--ignore-scripts', '--install-strategy=shallow', tarball);
    await assertWorks(project, 'node_modules/.bin/launchtest');
    await assertTypes(project, {});
  });

  test('from npm pack, globally', async () => {
    const project = userProject();
    await exec(project, 'npm', 'install', '--global', '--prefix', project.path('prefix'), tarball);
    await assertWorks(project, 'prefix/bin/launchtest');
  });

  test('from a git URL, runs examples and has types', async () => {
    const project = userProject();
    await exec(project, 'npm', 'install', '--save-dev', `git+file://${source.dir}`);
    await assertWorks(project, 'node_modules/.bin/launchtest');
    await assertTypes(project, {});
  });

  test('from a git URL, globally, after naming the flag that npm needs for it', async () => {
    const project = userProject();
    const install = ['npm', 'install', '--global', '--prefix', project.path('prefix'), `git+file://${source.dir}`];
    await assert.rejects(exec(project, ...install), /only with --install-links/);
    await exec(project, ...install, '--install-links');
    await assertWorks(project, 'prefix/bin/launchtest');
  });
});

test('a copy that has not been built says so', async () => {
  const project = new Project({ 'package.json': '{ "type": "module" }' });
  cpSync(`${ROOT}/bin`, project.path('bin'), { recursive: true });
  const run = await project.run(2, [], { bin: project.path('bin/launchtest.js') });
  assert.match(run.stderr, /has not been built/);
});
