import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runFile, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { demo, fixtureNode, launches, launchError } from './support.js';

const managed = (options, pkg = 'lifecycle') =>
  `new LifecycleNode({ package: '${pkg}', executable: 'lifecycle_talker', ${options} })`;
const container = (options) =>
  `new ComposableNodeContainer({ package: 'rclcpp_components', executable: 'component_container', name: 'box', ${options} })`;
const component = (plugin, options = '') =>
  `new ComposableNode({ package: 'composition', plugin: 'composition::${plugin}', ${options} })`;
const echo = (text) => `sh('echo ${text}')`;

test('--print-launch shows what would be loaded, without ROS', async () => {
  const source = testFile(
    `new PushROSNamespace('ns'), new SetParameter('shared', 1), new SetRemap('a', 'b'), new SetROSLogDir('/logs'),
    new ComposableNodeContainer({ executable: 'true', name: 'box', composableNodeDescriptions: [
      ${component('Talker', "name: 'one', parameters: ['p.yaml', { own: 'x' }], extraArguments: [{ use_intra_process_comms: true }]")},
      ${component('Listener', 'condition: new IfCondition(false)')}] })`,
    '',
  );
  const run = await runFile(0, source, {
    args: ['--print-launch', '--json'],
    files: { 'p.yaml': '/ns/one: {ros__parameters: {rate: 2.0}}' },
    report: false,
    env: { AMENT_PREFIX_PATH: '' },
  });
  const { details, children } = JSON.parse(run.stdout).files[0].launches[0].actions.at(-1);
  assert.equal(details.env.ROS_LOG_DIR, '/logs');
  assert.deepEqual(
    children.map(({ details: { node, parameters, remappings, extraArguments } }) => [
      node,
      parameters,
      remappings,
      extraArguments,
    ]),
    [['/ns/one', { shared: '1', rate: '2.0', own: '"x"' }, [['a', 'b']], { use_intra_process_comms: 'True' }]],
  );
});

test(
  'lifecycle nodes follow the description, its handlers and the tests, and return after a respawn',
  needsRos(),
  async () => {
    await runFile(
      0,
      `
    const auto = ${managed("name: 'auto', namespace: 'a', autostart: true, respawn: true")};
    const manual = ${managed("name: 'manual'", 'lifecycle_py')};
    const seen = [];
    const activate = new LifecycleTransition({ lifecycleNodeNames: [manual], transitionIds: [3] });
    export const generateTestDescription = () => new LaunchDescription([
      auto, manual,
      new LifecycleTransition({ lifecycleNodeNames: ['/manual'], transitionIds: ['configure'] }),
      new RegisterEventHandler(new OnStateTransition({ targetLifecycleNode: manual, startState: 'configuring', goalState: 'inactive', entities: activate })),
      new RegisterEventHandler(new OnStateTransition({ targetLifecycleNode: manual, goalState: 'active', entities: new ReadyToTest() })),
      new RegisterEventHandler(new OnStateTransition({ targetLifecycleNode: '/a/auto', entities: ({ transition, goalState }) => void seen.push(transition + ' ' + goalState) })),
    ]);
    export const running = activeSuite((test) => {
      test('both are active', { preconditions: [{ timeout: 10, check: () => seen.length === 4 }] }, async ({ ros }) => {
        expect([await ros.getState(auto), await ros.getState(manual)]).toEqual(['active', 'active']);
        expect(seen).toEqual(['configure configuring', 'transition_success inactive', 'activate activating', 'transition_success active']);
      });
      test('transitions', async ({ ros }) => {
        await expect(ros.changeState(manual, 'cleanup')).rejects.toThrow('cannot cleanup: it is active, and must be inactive');
        for (const transition of ['deactivate', 'cleanup', 'shutdown']) await ros.changeState(manual, transition);
        await expect(ros.waitForState(manual, 'active', { timeout: 50 })).rejects.toThrow('it is finalized');
      });
      test('respawn', async ({ ros, launch, procInfo }) => {
        await launch.signal(auto, 'SIGKILL');
        while (procInfo.get(auto).restarts === 0) await new Promise(setImmediate);
        await ros.waitForState(auto, 'active');
        await ros.assertMessagePublished('/a/lifecycle_chatter');
      });
    });`,
    );
  },
);

test('components get their settings, load by name, and return after a respawn', needsRos(), async () => {
  const talker = component('Talker', "name: 'talker', parameters: ['p.yaml'], remappings: { chatter: 'news' }");
  await runFile(
    0,
    testFile(
      `new PushROSNamespace('ns'),
    new LoadComposableNodes({ targetContainer: '/ns/box', composableNodeDescriptions: [${component('Server')}] }),
    ${container(`respawn: true, composableNodeDescriptions: [${talker}]`)},
    new SetNodeParameters('/ns/talker', { use_sim_time: true }, { after: 'box', timeout: 1 })`,
      `
    const check = async (ros) => {
      expect(await ros.callService('/ns/add_two_ints', { a: 1, b: 2 })).toEqual({ sum: 3 });
      expect(await ros.getParameter('/ns/talker', 'use_sim_time')).toBe(true);
      await ros.waitForTopic('/ns/news', { publishers: 1 });
    };
    test('loaded', ({ ros }) => check(ros));
    test('respawn', async ({ ros, launch, procInfo }) => {
      await launch.signal('box', 'SIGINT');
      while (procInfo.get('box').restarts === 0) await new Promise(setImmediate);
      await check(ros);
    });`,
    ),
    { files: { 'p.yaml': '/**/talker: {ros__parameters: {use_sim_time: true}}' } },
  );
});

test('a lifecycle component is activated if it asks for that', needsRos(), async () => {
  const components = ['Eager', 'Idle'].map(
    (plugin) => `new ComposableLifecycleNode({ package: 'p', plugin: '${plugin}', autostart: ${plugin === 'Eager'} })`,
  );
  await runFile(
    0,
    testFile(
      fixtureNode(
        'python_container',
        `name: 'box', composableNodeDescriptions: [${components}]`,
        'ComposableNodeContainer',
      ),
      `
    test('states', async ({ ros }) => expect([await ros.getState('eager'), await ros.getState('idle')]).toEqual(['active', 'unconfigured']));`,
    ),
  );
});

test('what cannot be activated, loaded or found fails the launch, with its cause', needsRos(), async () => {
  const faulty = (how) =>
    fixtureNode(
      'faulty_lifecycle_node',
      `name: 'faulty', autostart: true, arguments: ['${how}'], sigtermTimeout: 0.2`,
      'LifecycleNode',
    );
  const mute = fixtureNode(
    'python_container',
    "name: 'mute', ready: { node: 'mute', timeout: 30 }, sigtermTimeout: 0.2",
  );
  const run = await runFile(
    1,
    launches({
      refuses: [faulty('fail')],
      dies: [faulty('exit')],
      loops: [
        "new LifecycleNode({ executable: 'false', name: 'n', autostart: true, respawn: true, respawnDelay: 0.05 })",
        '{ readyTimeout: 1 }',
      ],
      hangs: [
        `${faulty('hang').replace('autostart: true', "ready: { node: 'faulty' }")}, new LifecycleTransition({ lifecycleNodeNames: ['faulty'], transitionIds: ['configure'], timeout: 1, after: 'faulty' })`,
      ],
      unknown: [container(`composableNodeDescriptions: [${component('Nothing')}]`)],
      unanswered: [
        `${mute}, new LoadComposableNodes({ targetContainer: 'mute', composableNodeDescriptions: [${component('Mute')}], after: 'mute' })`,
        '{ readyTimeout: 1 }',
      ],
      extra: [
        container(
          `composableNodeDescriptions: [${component('Talker', "extraArguments: [{ use_intra_process_comms: 'yes' }]")}]`,
        ),
      ],
      stuck: [
        `${demo('talker', "ready: { node: 'taker', timeout: 0.1 }")}, new OpaqueFunction({ function: () => new Promise(() => {}) })`,
      ],
      misnamed: [demo('talker', "ready: { node: 'taker', timeout: 1.5 }")],
      refused: [`${demo('even_parameters_node', "name: 'even'")}, new SetNodeParameters('even', { n: 1 })`],
    }),
  );
  assert.match(
    launchError(run, 'refuses'),
    /\/faulty failed to configure, and is now unconfigured[^]*the map is missing/,
  );
  assert.match(launchError(run, 'dies'), /exited with code 3 during the activation of \/faulty/);
  assert.match(
    launchError(run, 'loops'),
    /exited with code 1 during the activation of \/n. Respawning it has not helped within 1 s/,
  );
  assert.match(launchError(run, 'hangs'), /did not finish the transition 'configure' within 1 s/);
  assert.match(
    launchError(run, 'unknown'),
    /composition::Nothing of composition was not loaded into \/box: Failed to find class/,
  );
  assert.match(launchError(run, 'unanswered'), /was not loaded into \/mute. The service .* did not reply within 1 s/);
  assert.match(launchError(run, 'extra'), /'use_intra_process_comms' must be a boolean/);
  assert.match(launchError(run, 'stuck'), /was not ready/);
  assert.match(launchError(run, 'misnamed'), /without it creating the node \/taker[^]*Did you mean '\/talker'/);
  assert.match(launchError(run, 'refused'), /\/even refused n = 1/);
});

test('a description watches topics, reacts to them, calls services and follows the clock', needsRos(), async () => {
  await runFile(
    0,
    testFile(
      `
    new DeclareLaunchArgument('a', { defaultValue: '40' }),
    new WatchTopic('/chatter', { type: 'std_msgs/msg/String' }),
    new WatchTopic('/robot/status', { matching: { data: 'booted' }, handleOnce: true, onMessage: ${echo('saw the boot')} }),
    new WatchTopic('/scan', { matching: { range_max: 9 }, onMessage: new Shutdown() }),
    ${fixtureNode('robot_node', "name: 'robot', ready: { topic: '~/status', subscriber: 'input' }")},
    ${demo('talker', "ready: { output: 'World: 2' }")}, ${demo('add_two_ints_server')},
    new CallService('add_two_ints', { a: new LaunchConfiguration('a'), b: 2 }, { onResponse: ({ sum }) => sh('echo sum ' + sum) }),
    new SetNodeParameters('robot', { gain: new LaunchConfiguration('a') }),
    new ROSTimer({ period: 0, actions: ${echo('wall timer')} }),
    new SetUseSimTime(true), new ROSTimer({ period: 3600, actions: ${echo('sim timer')} })`,
      `
    test('before the tests', async ({ ros, procOutput }) => {
      expect(await ros.assertMessagePublished('/chatter')).toEqual({ data: 'Hello World: 1' });
      expect(await ros.getParameter('robot', 'gain')).toBe(40);
      for (const text of ['saw the boot', 'sum 42', 'wall timer']) await procOutput.assertWaitFor(text);
    });
    test('the timer', async ({ ros, procOutput }) => {
      await ros.advanceClock(3599);
      expect(await procOutput.waitFor('sim timer', { timeout: 0.2 })).toBe(false);
      await ros.advanceClock(1);
      await procOutput.assertWaitFor('sim timer');
    });`,
      `
    test('after the shutdown', async ({ ros }) => expect(await ros.assertMessagePublished('/chatter')).toEqual({ data: 'Hello World: 2' }));`,
    ),
  );
});

test('OnStateTransition hears a node however that was started', needsRos(), async () => {
  const suite = (
    name,
    target,
    node,
  ) => `export const ${name} = activeSuite({ launch: () => new LaunchDescription([${node},
    new RegisterEventHandler(new OnStateTransition({ targetLifecycleNode: ${target}, goalState: 'inactive', entities: sh('true', { name: 'reacted' }) })),
  ]) }, (test) => test('${name}', async ({ ros, procInfo }) => {
    await ros.waitForState('/lc', 'unconfigured');
    await ros.watch('/lc/transition_event');
    await ros.callService('/lc/change_state', { transition: { id: 1 } });
    await procInfo.assertWaitForStartup('reacted');
  }));`;
  await runFile(
    0,
    `const plain = new Node({ package: 'lifecycle', executable: 'lifecycle_talker', name: 'lc' });
    ${suite('byName', "'/lc'", 'plain')} ${suite('byAction', 'plain', 'plain')} ${suite('any', 'undefined', 'plain')}
    ${suite('python', "'/lc'", "new IncludeLaunchDescription('a.launch.py')")}`,
    {
      files: {
        'a.launch.py': `import launch, launch_ros.actions
def generate_launch_description():
    return launch.LaunchDescription([launch_ros.actions.LifecycleNode(package='lifecycle', executable='lifecycle_talker', name='lc', namespace='')])
`,
      },
    },
  );
});

test('a transition has succeeded, although something takes the node further at once', needsRos(), async () => {
  await runFile(
    0,
    testFile(
      '',
      `test.each(['active', 'unconfigured'])('configures', async ({ ros }, further) => {
        const node = '/now_' + further;
        let label = 'unconfigured';
        const change = () => {
          label = further;
          return { success: true };
        };
        await ros.fakeService(node + '/get_state', () => ({ current_state: { label } }), { type: 'lifecycle_msgs/srv/GetState' });
        await ros.fakeService(node + '/change_state', change, { type: 'lifecycle_msgs/srv/ChangeState' });
        await ros.changeState(node, 'configure');
        expect(await ros.getState(node)).toBe(further);
      });`,
    ),
  );
});
