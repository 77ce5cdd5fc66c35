import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { chmodSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { test } from 'node:test';
import { Project, testFile, until } from '../support/project.js';
import { needsRos, needsTools } from '../support/requirements.js';
import { replaceByRename, TRIVIAL, waitsFor, watch } from './watching.js';

const script = (note = '') => `#!/bin/sh\necho up ${note}\n`;
const starts = (...cmd) => waitsFor(`new ExecuteProcess({ cmd: ${JSON.stringify(cmd)} })`);

test('a change to a test file or to an import reruns just the files that have it', async (t) => {
  const project = new Project({
    'a.test.ts': `import './lib/outer.js';\n${TRIVIAL}`,
    'b.test.ts': TRIVIAL,
    'c.test.ts': `await import(['.', 'lib', 'late.ts'].join('/'));\n${TRIVIAL}`,
    'lib/outer.ts': "import './inner.js';",
    'lib/inner.ts': '',
    'lib/late.ts': 'export {};',
  });
  // The second time, the compilations come from the cache.
  await project.run(0);
  const session = watch(t, project);
  await session.expect(['a.test.ts', 'b.test.ts', 'c.test.ts']);

  project.write('lib/inner.ts', '// 1');
  assert.equal((await session.expect(['a.test.ts'])).cause, 'lib/inner.ts changed');
  project.write('lib/inner.ts', '// 1');
  project.write('lib/unused.ts', '');
  replaceByRename(project, 'b.test.ts', project.read('b.test.ts') + '// 1');
  await session.expect(['b.test.ts']);
  project.write('lib/late.ts', 'export {}; // 1');
  await session.expect(['c.test.ts']);

  project.write('lib/outer.ts', "import './missing.js';");
  await session.expect(['a.test.ts'], '1 error');
  project.write('lib/missing.ts', 'syntax error here');
  await session.expect(['a.test.ts'], '1 error');
  project.write('lib/missing.ts', '');
  await session.expect(['a.test.ts']);

  project.write('lib/inner.ts', '// no longer imported');
  project.write('new/d.test.ts', TRIVIAL);
  await session.expect(['new/d.test.ts']);
  await session.quit();
});

test('launch files, their includes, files on a command line and files that a test reads count', async (t) => {
  const inner = (note) => `launch:\n- executable: { cmd: "cat settings.yaml", name: ${note} }\n`;
  const project = new Project({
    'a.test.ts': waitsFor("new IncludeLaunchDescription('outer.launch.xml')"),
    'b.test.ts': `import { readFile } from 'node:fs/promises'; await readFile('map.pgm');\n${TRIVIAL}`,
    'outer.launch.xml': '<launch><include file="$(dirname)/inner.launch.yaml"/></launch>',
    'inner.launch.yaml': inner('first'),
    'settings.yaml': 'up: 1',
    'map.pgm': '1',
  });
  const session = watch(t, project);
  await session.expect(['a.test.ts', 'b.test.ts']);
  replaceByRename(project, 'inner.launch.yaml', inner('second'));
  await session.expect(['a.test.ts']);
  project.write('settings.yaml', 'up: 2');
  await session.expect(['a.test.ts']);
  project.write('map.pgm', '2');
  await session.expect(['b.test.ts']);
  await session.quit();
});

test('an executable is followed through links, and through a folder that is deleted and made anew', async (t) => {
  const project = new Project({
    'a.test.ts': starts('install/bin/node'),
    'src/one': script(),
    'src/two': script(2),
    'install/bin/other': '',
  });
  const link = (target) => {
    symlinkSync(project.path(target), project.path('install/link'));
    renameSync(project.path('install/link'), project.path('install/bin/node'));
  };
  link('src/one');
  const session = watch(t, project);
  await session.expect(['a.test.ts']);
  replaceByRename(project, 'src/one', script(1));
  await session.expect(['a.test.ts']);
  link('src/two');
  await session.expect(['a.test.ts']);
  chmodSync(project.path('src/two'), 0o644);
  await session.expect(['a.test.ts'], '1 error, 1 not run');
  chmodSync(project.path('src/two'), 0o755);
  await session.expect(['a.test.ts']);

  rmSync(project.path('install'), { recursive: true });
  assert.match((await session.expect(['a.test.ts'], '1 error, 1 not run')).text, /Failing: a\.test\.ts/);
  project.write('install/bin/node', script(3));
  await session.expect(['a.test.ts']);
  await session.quit();
});

test('a program that has not been built yet is waited for, on PATH and in a package', async (t) => {
  const project = new Project({
    'a.test.ts': starts('driver'),
    'b.test.ts': waitsFor("new Node({ package: 'arm', executable: 'gripper' })"),
  });
  const env = { PATH: `${project.path('bin')}:${process.env.PATH}`, AMENT_PREFIX_PATH: project.path('install') };
  const session = watch(t, project, ['--no-isolate', '-k', 'prints'], { env: { ...env, ROS_DISTRO: undefined } });
  await session.expect(['a.test.ts', 'b.test.ts'], '2 errors, 2 not run');
  project.write('bin/driver', script());
  await session.expect(['a.test.ts']);
  project.write('install/share/ament_index/resource_index/packages/arm', '');
  await session.expect(['b.test.ts'], '1 error, 1 not run');
  project.write('install/lib/arm/gripper', script());
  await session.expect(['b.test.ts']);
  await session.quit();
});

test('what a wrapper, $ or a synchronous call starts counts', async (t) => {
  const project = new Project({
    'a.test.ts': starts('./wrapper'),
    'b.test.ts': testFile('', "test('runs', ({ $ }) => $`./tool`);"),
    'c.test.ts': `import { execSync } from 'node:child_process'; execSync('true && ./early');\n${TRIVIAL}`,
    wrapper: '#!/bin/sh\n./server\n',
    server: `${script()}sleep 100\n`,
    tool: script(),
    early: script(),
  });
  const session = watch(t, project);
  await session.expect(['a.test.ts', 'b.test.ts', 'c.test.ts']);
  for (const [name, file] of Object.entries({ server: 'a.test.ts', tool: 'b.test.ts', early: 'c.test.ts' })) {
    project.write(name, `${project.read(name)}# edited\n`);
    await session.expect([file]);
  }
  await session.quit();
});

test(
  "a Python program's modules and files count, and it keeps its own sitecustomize",
  needsTools('python3'),
  async (t) => {
    const project = new Project({
      'a.test.ts': starts('python3', 'main.py'),
      'b.test.ts': TRIVIAL,
      'main.py':
        'import sys, robot.arm\nopen("limits.csv").read()\nprint(sys.greeting, len([p for p in sys.path if "observer" in p]))',
      'site/sitecustomize.py': 'import sys\nsys.greeting = "up"',
      'site/robot/__init__.py': '',
      'site/robot/arm.py': '',
      'site/robot/unused.py': '',
      'limits.csv': '1',
    });
    const env = { PYTHONPATH: project.path('site'), PYTHONDONTWRITEBYTECODE: undefined };
    // The modules are compiled by then, so their sources are never opened.
    await project.run(0, [], { env });
    const session = watch(t, project, ['-v'], { env });
    assert.match((await session.expect(['a.test.ts', 'b.test.ts'])).text, /up 0$/m);
    project.write('site/robot/unused.py', '# 1');
    project.write('limits.csv', '2');
    assert.equal((await session.expect(['a.test.ts'])).cause, 'limits.csv changed');
    project.write('site/robot/arm.py', 'from . import wrist');
    await session.expect(['a.test.ts'], '1 failed');
    project.write('site/robot/wrist.py', '');
    await session.expect(['a.test.ts']);
    await session.quit();
  },
);

test('what each Python include reads counts, though they are forks of one Python', needsRos(), async (t) => {
  const reading = (name) =>
    `import launch\nopen('${name}').read()\ndef generate_launch_description(): return launch.LaunchDescription()`;
  const includes = "new IncludeLaunchDescription('a.launch.py'), new IncludeLaunchDescription('b.launch.py')";
  const project = new Project({
    'a.test.ts': testFile(includes, "test('runs', () => {});"),
    'a.launch.py': reading('a.csv'),
    'b.launch.py': reading('b.csv'),
    'a.csv': '1',
    'b.csv': '1',
  });
  const session = watch(t, project);
  await session.expect(['a.test.ts']);
  project.write('b.csv', '2');
  assert.equal((await session.expect(['a.test.ts'])).cause, 'b.csv changed');
  await session.quit();
});

test('a library counts, whether it is linked to a brief program or opened later', needsTools('gcc'), async (t) => {
  const project = new Project({
    'a.test.ts': starts('./brief'),
    'b.test.ts': starts('./host'),
    'brief.c': '#include <stdio.h>\nint value(); int main() { printf("up %d\\n", value()); }',
    'host.c':
      '#include <dlfcn.h>\n#include <unistd.h>\nint main() { dlopen("./plugin.so", 1); write(1, "up\\n", 3); pause(); }',
    'value.c': 'int value() { return VALUE; }',
  });
  const gcc = (line) => execFileSync('gcc', line.split(' '), { cwd: project.dir });
  const library = (name, value) => gcc(`-shared -fPIC -DVALUE=${value} value.c -o ${name}`);
  library('libvalue.so', 1);
  library('plugin.so', 1);
  gcc('brief.c -L. -lvalue -Wl,-rpath,$ORIGIN -o brief');
  gcc('host.c -ldl -o host');
  const session = watch(t, project);
  await session.expect(['a.test.ts', 'b.test.ts']);
  library('libvalue.so', 2);
  await session.expect(['a.test.ts']);
  library('plugin.so', 2);
  await session.expect(['b.test.ts']);
  await session.quit();
});

test('what the tests and their processes write reruns nothing', async (t) => {
  const writer = `import fs from 'node:fs';\n${testFile(
    "sh('date +%N >> shared.txt; date +%N > made.log; echo up')",
    `test('reads and writes', async ({ procOutput }) => {
      await procOutput.assertWaitFor('up');
      fs.readFileSync('shared.txt');
      fs.writeFileSync('state.json', fs.readFileSync('state.json') + '1');
    });`,
  )}`;
  const project = new Project({ 'a.test.ts': writer, 'b.test.ts': writer, 'c.test.ts': TRIVIAL, 'state.json': '' });
  const session = watch(t, project);
  await session.expect(['a.test.ts', 'b.test.ts', 'c.test.ts']);
  for (const file of ['a.test.ts', 'c.test.ts', 'b.test.ts', 'c.test.ts']) {
    project.write(file, `${project.read(file)}// edited\n`);
    await session.expect([file]);
  }
  await session.quit();
});

test('a process that rewrites its own settings does not keep the session running for ever', async (t) => {
  const project = new Project({
    'a.test.ts': waitsFor("sh('cat camera.yaml; sleep 0.2; date +%N > camera.yaml; echo up')"),
    'camera.yaml': '',
  });
  const session = watch(t, project);
  await session.run.waitForOutput('camera.yaml changes whenever a.test.ts runs');
  await session.run.waitForOutput('Waiting for changes');
  project.write('b.test.ts', TRIVIAL);
  await until(() => /b\.test\.ts\n[^]*Waiting for changes/.test(session.run.stdout));
  assert.ok(session.all().length <= 5, session.run.stdout);
  assert.deepEqual(session.all().at(-1).files, ['b.test.ts']);
  await session.quit();
});
