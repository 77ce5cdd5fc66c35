import assert from 'node:assert/strict';
import { test } from 'node:test';
import { python, xml } from '../smoke/support.js';
import { runFile, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';

test('launch.restart gives a process a new life, whether it runs, has ended or was stopped', async () => {
  const run = await runFile(
    0,
    testFile(
      `sh('echo up; exec sleep 600', { name: 'server', required: true, onExit: new Shutdown() }),
       sh('echo ran', { name: 'job' }), sh('exec sleep 600', { name: 'idle' }),
       sh('exit 0', { name: 'slow', respawn: true, respawnDelay: 600 })`,
      `test('running', async ({ launch, procInfo }) => {
         const { pid } = procInfo.get('server');
         await Promise.all([launch.restart('server'), launch.restart('server')]);
         assert.throws(() => process.kill(pid, 0));
         expect(procInfo.get('server')).toMatchObject({ name: 'server-1', running: true, restarts: 2 });
       });
       test('ended', async ({ launch, procInfo }) => {
         await procInfo.assertWaitForShutdown('job');
         await launch.restart('job');
         await procInfo.assertWaitForShutdown('job');
       });
       test('stopped', async ({ launch }) => {
         await launch.stop('idle');
         expect(await launch.restart('idle')).toMatchObject({ running: true, restarts: 1 });
       });
       test('waiting to respawn', async ({ launch }) => expect((await launch.restart('slow')).restarts).toBe(1));`,
      `test('all lives ended well', async ({ launch, procInfo, procOutput }) => {
         assertExitCodes(procInfo);
         assert.equal(procOutput.text({ process: 'job' }), 'ran\\nran\\n');
         await assert.rejects(launch.restart('server'), /launch.restart: the launch has been shut down/);
       });`,
    ),
  );
  assert.deepEqual(Object.values(run.statuses), Array(5).fill('passed'));
  assert.doesNotMatch(run.stdout, /Warnings/);
});

test('onExit runs for a life that a restart began after the process had ended for good', async () => {
  const run = await runFile(
    0,
    `const codes = [];\n${testFile(
      "sh('exit 0', { name: 'job', onExit: ({ exitCode }) => void codes.push(exitCode) })",
      `test('t', async ({ launch }) => {
         await expect.poll(() => codes).toEqual([0]);
         await launch.restart('job');
         await expect.poll(() => codes).toEqual([0, 0]);
       });`,
    )}`,
  );
  assert.deepEqual(run.statuses, { t: 'passed' });
});

const CONTAINERS = {
  'a.xml': xml(
    '<node_container pkg="rclcpp_components" exec="component_container" name="box" namespace="">',
    '<composable_node pkg="composition" plugin="composition::Talker" name="part"/></node_container>',
  ),
  'a.launch.py': python(
    "ComposableNodeContainer(package='rclcpp_components', executable='component_container', name='box', namespace='', " +
      "composable_node_descriptions=[ComposableNode(package='composition', plugin='composition::Talker', name='part')])",
  ),
};

for (const file of Object.keys(CONTAINERS)) {
  test(`a restarted container of ${file} has its components again`, needsRos(), async () => {
    const body = `test('restarts', async ({ launch, ros }) => {
      const loaded = async () => (await ros.callService('/box/_container/list_nodes')).full_node_names;
      await launch.restart('box');
      assert.deepEqual(await loaded(), ['/part']);
      await launch.stop('box');
      await launch.restart('box');
      assert.deepEqual(await loaded(), ['/part']);
    });`;
    const run = await runFile(0, testFile(`new IncludeLaunchDescription('${file}')`, body), { files: CONTAINERS });
    assert.deepEqual(run.statuses, { restarts: 'passed' });
  });
}

test('a restart uses up none of the retries of a process that respawns', async () => {
  await runFile(
    0,
    testFile(
      "sh('echo up; read line; exit 3', { respawn: true, respawnMaxRetries: 1 })",
      `test('respawns', async ({ launch, procInfo }) => {
         await launch.restart('sh');
         await launch.write('sh', '\\n');
         await procInfo.assertWaitForStartup('sh', { restarts: 2 });
       });`,
    ),
  );
});
