import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { Project, testFile, until } from '../support/project.js';
import { needsFastDds, needsNamespaces, needsTools, UNSHARE } from '../support/requirements.js';
import { demo } from './support.js';

/** Starts a run that has a folder of its own for its /dev/shm. */
function startApart(t, source, { files, env } = {}) {
  const folder = mkdtempSync('/dev/shm/launchtest-spec-');
  t.after(() => rmSync(folder, { recursive: true }));
  const prefix = [...UNSHARE, '--mount', 'sh', '-c', 'mount --bind "$0" /dev/shm && exec "$@"', folder];
  const run = new Project({ 'a.test.ts': source, ...files }).start([], { prefix, env });
  return { run, folder, list: () => readdirSync(folder).sort() };
}

/** Makes the files that a Fast DDS process makes, in the folder given, and locks them as it does. */
const STAND_IN = `#!/usr/bin/env python3
import fcntl, signal, sys
folder, segment, port = sys.argv[1:]
locks = [open(f'{folder}/{name}_el', 'w') for name in (segment, port)]
for lock in locks: fcntl.flock(lock, fcntl.LOCK_EX)
for name in (segment, port, f'sem.{port}_mutex'): open(f'{folder}/{name}', 'w').close()
print('up', flush=True)
signal.pause()`;
const filesOf = (segment, port) => [segment, `${segment}_el`, port, `${port}_el`, `sem.${port}_mutex`];

/** Tells when the run has taken note of a file. */
const NOTED = `import { readFileSync } from 'node:fs'; import { setTimeout as sleep } from 'node:timers/promises';
  async function noted(tmpDir, name) {
    const list = () => { try { return readFileSync(tmpDir + '/../../shared-memory.json', 'utf8'); } catch { return ''; } };
    while (!list().includes(name)) await sleep(10);
  }`;

test(
  'the files of a killed process are removed during the run, and those of others never',
  { ...needsNamespaces(), ...needsTools('python3') },
  async (t) => {
    const [own, ownPort, takenPort] = ['fastrtps_00000000000000aa', 'fastrtps_port7661', 'fastdds_port7911'];
    const standIn = (name, ...files) =>
      `new ExecuteProcess({ name: '${name}', cmd: ['./stand-in', '/dev/shm', '${files.join("', '")}'], ready: { output: 'up' } })`;
    const source =
      NOTED +
      testFile(
        `${standIn('first', own, ownPort)}, ${standIn('second', 'fastdds_00000000000000bb', takenPort)}`,
        `test('t', async ({ launch, tmpDir }) => {
      await Promise.all(['${ownPort}', '${takenPort}'].map((name) => noted(tmpDir, name)));
      await launch.signal('first', 'SIGKILL');
      console.log('killed');
      await launch.start(sh('sleep 100', { ready: { file: 'go', timeout: 50 } }));
    });`,
      );
    const { run, folder, list } = startApart(t, source, { files: { 'stand-in': STAND_IN } });
    await run.waitForOutput('killed');

    // Someone else's node takes over one port, and is killed too.
    const others = ['fastrtps_00000000000000cc', takenPort];
    rmSync(`${folder}/${takenPort}_el`);
    const stranger = spawn(run.project.path('stand-in'), [folder, ...others]);
    await once(stranger.stdout, 'data');
    await until(() => !filesOf(own, ownPort).some((name) => list().includes(name))).finally(() =>
      stranger.kill('SIGKILL'),
    );
    await once(stranger, 'exit');
    writeFileSync(`${folder}/unrelated`, '');
    assert.ok(list().includes('fastdds_00000000000000bb'), 'The segment of a living process is gone');

    run.project.write('go', '');
    await run.finish(0);
    assert.deepEqual(list(), [...filesOf(...others), 'unrelated'].sort());
  },
);

const endpoint = (kind, attributes, sharing) => `<${kind} ${attributes}>
  <qos><data_sharing><kind>${sharing}</kind></data_sharing></qos>
  <historyMemoryPolicy>PREALLOCATED_WITH_REALLOC</historyMemoryPolicy></${kind}>`;
const ZERO_COPY = `<profiles>
  ${endpoint('data_writer', 'profile_name="writer" is_default_profile="true"', 'OFF')}
  ${endpoint('data_reader', 'profile_name="reader" is_default_profile="true"', 'OFF')}
  ${endpoint('data_reader', 'profile_name="/number"', 'AUTOMATIC')}</profiles>`;

for (const [whom, kill, code] of [
  ['a node, three times', "for (let n = 0; n < 3; n++) { await launch.signal('add', 'SIGKILL'); await add(); }", 0],
  ['the worker', "process.kill(process.pid, 'SIGKILL');", 1],
  ['the coordinator', "process.kill(process.ppid, 'SIGKILL'); await new Promise(() => {});", null],
]) {
  test(`Fast DDS leaves nothing in /dev/shm after a kill of ${whom}`, needsFastDds(), async (t) => {
    const source = `import { readdirSync, writeFileSync } from 'node:fs'; ${NOTED}\n${testFile(
      `${demo('add_two_ints_server', "name: 'add', respawn: true")}, ${demo('talker')}`,
      `test('t', async ({ ros, launch, tmpDir }) => {
        const add = () => ros.callService('/add_two_ints', {}, { timeout: 30 });
        await add();
        await ros.watch('/number', { type: 'std_msgs/msg/Int32' });
        const made = readdirSync('/dev/shm').filter((name) => /_el$|datasharing/.test(name));
        await Promise.all(made.map((name) => noted(tmpDir, name)));
        writeFileSync('made', made.sort().join());
        ${kill}
      });`,
    )}`;
    const { run, list } = startApart(t, source, {
      files: { 'zero-copy.xml': ZERO_COPY },
      env: { FASTRTPS_DEFAULT_PROFILES_FILE: 'zero-copy.xml', RMW_FASTRTPS_USE_QOS_FROM_XML: '1' },
    });
    await run.finish(code);
    assert.deepEqual(list(), []);
    assert.match(run.project.read('made'), /datasharing.*_port\d+_el/);
  });
}

test(
  'a worker with a test node runs its exit listeners, writes coverage, and leaves no file',
  { ...needsNamespaces(), ...needsFastDds() },
  async (t) => {
    const source =
      "import { writeFileSync } from 'node:fs'; process.on('exit', () => writeFileSync('left', String(process.pid)));" +
      testFile('', "test('t', ({ ros }) => void ros.node.name());");
    const { run, list } = startApart(t, source);
    assert.ok((await run.finish(0)).project.has('left'));
    assert.deepEqual(list(), []);

    const { project } = await startApart(t, source, { env: { NODE_V8_COVERAGE: 'coverage' } }).run.finish(0);
    const ofWorker = `coverage-${project.read('left')}-`;
    assert.ok(readdirSync(project.path('coverage')).some((name) => name.startsWith(ofWorker)));
  },
);

test(
  "a worker with a test node still lets the user's native code finish",
  { ...needsFastDds(), ...needsTools('g++') },
  async () => {
    const project = new Project({
      'addon.cpp':
        '#include <cstdio>\nextern "C" void* napi_register_module_v1(void*, void* exports) { fputs("held back", fopen("log", "w")); return exports; }',
      'a.test.ts':
        "process.dlopen({ exports: {} }, process.cwd() + '/own.node');" +
        testFile('', "test('t', ({ ros }) => void ros.node.name());"),
    });
    execFileSync('g++', ['-shared', '-fPIC', '-o', 'own.node', 'addon.cpp'], { cwd: project.dir });
    await project.run(0);
    assert.equal(project.read('log'), 'held back');
  },
);
