import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { Project, ROOT, runFile, testFile, until } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { INCLUDE, PASSES, python } from './python-files.js';
import { plan, starts } from './stand-ins.js';

test('without launch, the error says how to get it', async () => {
  const run = await runFile(1, PASSES, {
    files: { ...python(''), 'hidden/launch.py': 'raise ImportError("absent")' },
    env: { PYTHONPATH: 'hidden' },
  });
  assert.match(run.stdout, /cannot import ROS 2's launch package[^]*LAUNCHTEST_PYTHON/);
});

test('only one module in each part of the bridge reaches past the public API of launch', () => {
  const folder = join(ROOT, 'python/launchtest_bridge');
  const privateName = /(?<!\bself)\._(?!_)\w|'_[A-Z]\w+__/;
  const modules = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.py'));
  const reaching = modules.filter((name) => privateName.test(readFileSync(join(folder, name), 'utf8')));
  assert.deepEqual(reaching.sort(), ['internals.py', 'testing/internals.py']);
});

describe('Python launch files', needsRos(), () => {
  test('each process has its own record, streams, input and ending', async () => {
    const run = await runFile(
      0,
      testFile(
        INCLUDE,
        `test('sees them', async ({ procInfo, procOutput, launch, testArgs }) => {
      assert.deepEqual([...procInfo].map(({ name }) => name), ['brief-1', 'cat-2', 'flaky-3']);
      assert.deepEqual({ ...testArgs }, { word: 'given', other: 'default' });
      await procOutput.assertWaitFor('given', { process: 'brief', stream: 'stderr' });
      await procInfo.assertWaitForShutdown('brief');
      assert.equal(procInfo.get('brief').exitCode, 3);
      await launch.write('cat', 'typed\\n');
      await procOutput.assertWaitFor('typed', { process: 'cat', stream: 'stdout' });
      await launch.write('flaky', '\\n');
      await procOutput.assertWaitFor(/(life\\s+){3}/, { process: 'flaky' });
      assert.ok(procInfo.get('flaky').restarts >= 2);
      await launch.stop('flaky');
      await assert.rejects(procInfo.assertWaitForStartup('absent', { timeout: 600 }), /absent/);
    });`,
        "test('stops them', ({ procInfo }) => assertExitCodes(procInfo, { process: 'cat' }));",
      ),
      {
        args: ['word:=given'],
        files:
          python(`DeclareLaunchArgument('word'), DeclareLaunchArgument('other', default_value='default'), LogInfo(msg='logged'), print('printed') or LogInfo(msg=''),
        sh('brief', ['echo ', LaunchConfiguration('word'), ' > /dev/stderr; exit 3']), ExecuteProcess(cmd=['cat']), sh('flaky', '[ -e lived ] || read x; touch lived; echo life', respawn=True, respawn_delay=0.01)`),
      },
    );
    assert.match(run.stdout, /printed[^]*logged/);
    assert.doesNotMatch(run.stdout, /Nothing declares/);
  });

  test('the including scope reaches the file, and what the file sets reaches later actions', async () => {
    const found = await starts(
      `new PushROSNamespace('outer'), new SetParameter('gain', double(2)), new SetParametersFromFile('parts/plain.yaml'), new SetRemap('a', 'b'),
      new SetEnvironmentVariable('LT_IN', '1'), new IncludeLaunchDescription('a.launch.py', { launchArguments: { name: 'inner' } }),
      new Node({ executable: 'stand-in', arguments: [new LaunchConfiguration('made')] })`,
      {
        files: python(
          `
      Node(package='robot', executable='driver', name=LaunchConfiguration('name'), arguments=[ThisLaunchFileDir()], parameters=[{'p': 1}]),
      SetLaunchConfiguration('made', 'in Python'), SetEnvironmentVariable('LT_OUT', '2'), SetParameter('ids', [1.0, 2.0]), GroupAction([SetLaunchConfiguration('made', 'hidden')])`,
          'from launch_ros.actions import *',
        ),
      },
    );
    const shared = ['-r', '__ns:=/outer', '-p', 'gain:=2.0', '--params-file', './parts/plain.yaml'];
    assert.deepEqual(found, [
      [
        './install/lib/robot/driver',
        '.',
        '--ros-args',
        '-r',
        '__node:=inner',
        ...shared,
        '--params-file',
        '/outer/inner p: int 1',
        '-r',
        'a:=b',
        '(LT_IN=1)',
      ],
      [
        './bin/stand-in',
        'in Python',
        '--ros-args',
        ...shared,
        '-p',
        'ids:=[1.0, 2.0]',
        '-r',
        'a:=b',
        '(LT_IN=1)',
        '(LT_OUT=2)',
      ],
    ]);
  });

  test("the file's handlers, timers and requests work", async () => {
    const run = await runFile(
      0,
      testFile(
        INCLUDE,
        `test('reacts', async ({ procInfo, procOutput }) => {
      assert.ok(procInfo.get('follower'));
      await procOutput.assertWaitFor('heard secret');
      await procOutput.assertWaitFor('code 4');
      await procInfo.assertWaitForShutdown('stopped');
      await procInfo.assertWaitForShutdown('signalled');
      assert.deepEqual([procInfo.get('stopped').signal, procInfo.get('signalled').signal], ['SIGINT', 'SIGUSR1']);
    });`,
      ),
      {
        files: python(
          `first := sh('first', 'echo secret; exit 4'), one := sh('stopped', 'exec sleep 600'), two := sh('signalled', 'exec sleep 600'),
      RegisterEventHandler(OnProcessStart(target_action=first, on_start=[sh('follower', 'true')])),
      RegisterEventHandler(OnProcessIO(target_action=first, on_stdout=lambda event: sh('hearer', 'echo heard ' + event.text.decode()))),
      RegisterEventHandler(OnProcessExit(target_action=first, on_exit=lambda event, _: sh('mourner', f'echo code {event.returncode}'))),
      RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: open('farewell', 'w').close())),
      TimerAction(period=600.0, actions=[]),
      TimerAction(period=0.1, actions=[EmitEvent(event=ShutdownProcess(process_matcher=matches_action(one))),
        EmitEvent(event=SignalProcess(signal_number=signal.SIGUSR1, process_matcher=matches_action(two)))])`,
          'import signal; from launch.events import matches_action; from launch.events.process import ShutdownProcess, SignalProcess',
        ),
      },
    );
    assert.ok(run.project.has('farewell'));
  });

  test('a signal at once after a start reaches the process', async () => {
    await runFile(
      0,
      testFile(
        INCLUDE,
        `test('ends', async ({ procInfo }) => {
      await procInfo.assertWaitForShutdown('early');
      assert.equal(procInfo.get('early').signal, 'SIGTERM');
    });`,
      ),
      {
        files: python(
          `TimerAction(period=0.0, actions=[EmitEvent(event=SignalProcess(signal_number=signal.SIGTERM, process_matcher=lambda _: True))]),
      sh('early', 'exec sleep 600')`,
          'import signal; from launch.events.process import SignalProcess',
        ),
      },
    );
  });

  test("a wait for a process lasts while the file's own callback may start it", async () => {
    const run = await runFile(
      0,
      testFile(INCLUDE, "test('waits', ({ procInfo }) => procInfo.assertWaitForStartup('late'));"),
      {
        args: ['typo:=1'],
        files: python(
          "sh('idle', 'exec sleep 600'), OpaqueFunction(function=plan)",
          `def plan(context):
    event = launch.events.IncludeLaunchDescription(launch.LaunchDescription([sh('late', 'true')]))
    context.asyncio_loop.call_later(0.5, context.emit_event_sync, event)`,
        ),
      },
    );
    assert.match(run.stdout, /Nothing declares or reads the launch argument 'typo'/);
  });

  test("the file's loggers are shown, and a handler may be registered by keyword", async () => {
    const run = await runFile(0, PASSES, {
      files: python(
        "OpaqueFunction(function=work), sh('loud', 'true', log_cmd=True)",
        `def work(context):
    context.register_event_handler(event_handler=launch.EventHandler(matcher=lambda event: False), append=True)
    launch.logging.get_logger('mine').info('%d robots', 3)
    try: 1 / 0
    except ZeroDivisionError: launch.logging.get_logger('launch').error('coping')
    print('no line end', end='')`,
      ),
    });
    assert.match(run.stdout, /\[launch\] 3 robots[^]*process details: cmd='sh -c true'[^]*no line end/);
    assert.match(run.stdout, /Warnings\s+a\.launch\.py: coping/);
  });

  test('a handler that the start registers gets all of a flood, and only then the exit', async () => {
    await runFile(
      0,
      testFile(INCLUDE, "test('counts', ({ procOutput }) => procOutput.assertWaitFor('got 3000000'));"),
      {
        files: python(
          `flood := sh('flood', 'head -c 3000000 /dev/zero', on_exit=lambda *_: sh('sum', f'echo got {sum(sizes)}')),
      RegisterEventHandler(OnProcessStart(target_action=flood, on_start=[
        RegisterEventHandler(OnProcessIO(target_action=flood, on_stdout=lambda event: sizes.append(len(event.text))))]))`,
          'sizes = []',
        ),
      },
    );
  });

  for (const [what, removal, message] of [
    ['launch', 'del launch.actions.ExecuteLocal._shutdown_process', 'ExecuteProcess._shutdown_process'],
    ['launch_ros', 'del launch_ros.actions.LoadComposableNodes._load_node', 'LoadComposableNodes._load_node'],
  ]) {
    test(`a version of ${what} that the bridge does not fit is named`, async () => {
      const run = await runFile(1, PASSES, {
        files: {
          ...python(
            "LoadComposableNodes(target_container='box', composable_node_descriptions=[ComposableNode(package='p', plugin='p::C')])",
            'from launch_ros.actions import *; from launch_ros.descriptions import *',
          ),
          'site/sitecustomize.py': `import ${what}; ${removal}`,
        },
        env: { PYTHONPATH: `site:${process.env.PYTHONPATH}` },
      });
      assert.match(run.stdout, new RegExp(`launchtest does not fit ${what} \\d[\\d.]+, which has no ${message}\\.`));
      assert.match(run.stdout, /It fits ROS 2 Humble, Jazzy.*Update launchtest/);
      assert.doesNotMatch(run.stdout, /Traceback/);
    });
  }

  test("the file's Shutdown ends the launch and names the process", async () => {
    const run = await runFile(
      1,
      testFile(
        INCLUDE,
        "test('waits', async ({ launch, procOutput }) => { await launch.write('needed', 'x\\n'); await procOutput.assertWaitFor('never'); });",
      ),
      {
        files: python("sh('needed', 'read x; exit 7', on_exit=Shutdown()), sh('other', 'exec sleep 600')"),
      },
    );
    assert.match(run.stdout, /shut down because needed-1 exited with code 7/);
  });

  for (const [what, actions, message] of [
    [
      'an exception',
      "sh('idle', 'sleep 600'), OpaqueFunction(function=fail)",
      /a.launch.py:4: ZeroDivisionError[^]*Traceback[^]*line 4, in fail[^]*included from a.test.ts:1/,
    ],
    [
      'an exception in a timer',
      "sh('idle', 'sleep 600'), TimerAction(period=0.01, actions=[OpaqueFunction(function=fail)])",
      /a.launch.py:4: ZeroDivisionError/,
    ],
    ['a syntax error', '1 +* 2', /a.launch.py:2: SyntaxError/],
    [
      'an error of launch itself',
      "LogInfo(msg=LaunchConfiguration('absent'))",
      /a.launch.py:2: SubstitutionFailure: .*absent/,
    ],
    [
      'an exception in a callback of the loop',
      "sh('idle', 'sleep 600'), OpaqueFunction(function=lambda context: context.asyncio_loop.call_soon(fail, context) and None)",
      /a.launch.py:4: ZeroDivisionError/,
    ],
    [
      'a timer with no valid period',
      "sh('idle', 'sleep 600'), TimerAction(period=TextSubstitution(text='soon'), actions=[])",
      /a.launch.py:2: ValueError: .*soon/,
    ],
    ['sys.exit', 'exit(3)', /a.launch.py:2: SystemExit: 3/],
    [
      'the death of Python',
      "sh('idle', 'sleep 600'), TimerAction(period=0.01, actions=[OpaqueFunction(function=lambda _: os._exit(9))])",
      /Python exited with code 9/,
    ],
    [
      'a missing command',
      "ExecuteProcess(cmd=['absent-program'])",
      /a.launch.py:2[^]*command not found: absent-program/,
    ],
    ['a crash', "sh('bad', 'kill -SEGV $$')", /bad-1 crashed with SIGSEGV/],
    [
      'a missing parameter file',
      "__import__('launch_ros').actions.Node(executable='true', parameters=['absent.yaml'])",
      /a.launch.py:2: Parameter file path is not a file: absent.yaml/,
    ],
  ]) {
    test(`${what} fails the launch at once`, async () => {
      const waits = testFile(
        INCLUDE,
        "test('waits', ({ procOutput }) => procOutput.assertWaitFor('never', { timeout: 600 }));",
      );
      const run = await runFile(1, waits, {
        files: python(actions, 'def fail(context): return 1 / 0'),
        args: ['--timeout', '600'],
      });
      assert.match(run.stdout, message);
    });
  }

  test('a missing argument is reported as for any description', async () => {
    const run = await new Project({ 'a.test.ts': PASSES, ...python("DeclareLaunchArgument('map')") }).start().finish();
    assert.notEqual(run.code, 0);
    assert.match(run.stdout, /The launch argument 'map' is required. Pass map:=<value>/);
  });

  test('stubborn processes and strays are ended, even if launchtest is killed', async () => {
    const files = python(
      "sh('stubborn', 'trap \"\" INT TERM; setsid sleep 600 & echo up; wait', sigterm_timeout='0.1', sigkill_timeout='0.1')",
    );
    const source = (then) =>
      testFile(INCLUDE, `test('runs', async ({ procOutput }) => { await procOutput.assertWaitFor('up'); ${then} });`);
    assert.match((await runFile(0, source(''), { files })).stdout, /stubborn-1 left a process behind/);
    const project = new Project({
      'a.test.ts': source(
        "(await import('node:fs')).writeFileSync('up', ''); await procOutput.assertWaitFor('never', { timeout: 600 });",
      ),
      ...files,
    });
    const run = project.start();
    await until(() => project.has('up'));
    run.child.kill('SIGKILL');
    await run.finish();
  });

  test('--print-launch and --show-args start nothing', async () => {
    const files = python(
      `DeclareLaunchArgument('mode', default_value='sim', description='Where', choices=['sim', 'real']), sh('a', ['touch ', LaunchConfiguration('mode')]),
      TimerAction(period=1.0, actions=[sh('b', 'touch late')]), LifecycleNode(executable='touch', name='managed', namespace='ns'),
      ComposableNodeContainer(executable='touch', name='box', namespace='', composable_node_descriptions=[ComposableNode(package='p', plugin='p::C', name='c')])`,
      'from launch_ros.actions import *; from launch_ros.descriptions import ComposableNode',
    );
    const { actions, commands } = await plan(files, ['mode:=real']);
    assert.deepEqual(commands.slice(0, 3), [
      'sh|-c|touch real',
      'sh|-c|touch late',
      'touch|--ros-args|-r|__node:=managed|-r|__ns:=/ns',
    ]);
    assert.deepEqual(
      actions.filter(({ action }) => action === 'PythonAction').map(({ summary }) => summary),
      ['TimerAction', 'component /c (p p::C)'],
    );
    assert.deepEqual(actions.find(({ details }) => details?.cmd).details.env, {});
    const project = new Project(files);
    assert.match(
      (await project.run(0, ['--show-args', 'a.launch.py'])).stdout,
      /mode {2}\(default: 'sim'\)\s+Where.?\s+One of: sim, real/,
    );
    await project.run(0, ['--print-launch', 'a.launch.py']);
    assert.ok(!project.has('sim') && !project.has('late'));
  });

  test('inline Python works, and usePython reads a third-party tag', async () => {
    const files = {
      'site/greeting.py': `from launch.actions import ExecuteProcess\nfrom launch.frontend import expose_action
@expose_action('greet')\ndef parse(entity, parser): return ExecuteProcess, {'cmd': ['stand-in', parser.parse_substitution(entity.get_attr('who'))]}`,
      'site/greeting-1.dist-info/METADATA': 'Name: greeting\nVersion: 1',
      'site/greeting-1.dist-info/entry_points.txt': '[launch.frontend.launch_extension]\ngreeting = greeting',
      'a.launch.xml': '<launch><greet who="$(var who)"/></launch>',
    };
    const found = await starts(
      `new IncludeLaunchDescription('a.launch.xml', { usePython: true, launchArguments: { who: 'you' } }), new IncludeLaunchDescription({ text: \`
      import launch
      def generate_launch_description():
          return launch.LaunchDescription([launch.actions.ExecuteProcess(cmd=['stand-in', launch.substitutions.ThisLaunchFileDir()])])\` })`,
      { files, env: { PYTHONPATH: `site:${process.env.PYTHONPATH}` } },
    );
    assert.deepEqual(found, [
      ['./bin/stand-in', 'you'],
      ['./bin/stand-in', '.'],
    ]);
  });

  test('a YAML file gives the same through Python as natively', async () => {
    const expected = JSON.parse(readFileSync(new URL('upstream-starts.json', import.meta.url), 'utf8'))[
      'robot.launch.yaml'
    ];
    assert.deepEqual(await starts("new IncludeLaunchDescription('robot.launch.yaml', { usePython: true })"), expected);
  });

  const container = (plugin, executable = 'component_container') =>
    python(
      `ComposableNodeContainer(package='rclcpp_components', executable='${executable}', name='box', namespace='',
    composable_node_descriptions=[ComposableNode(package='composition', plugin='${plugin}', name='talker')])`,
      'from launch_ros.actions import *; from launch_ros.descriptions import ComposableNode',
    );

  test('tests wait for components, and one that does not load fails the launch', async () => {
    await runFile(
      0,
      testFile(
        INCLUDE,
        "test('is loaded', ({ procOutput }) => assert.match(procOutput.text({ process: '/box' }), /Instantiate class/));",
      ),
      { files: container('composition::Talker') },
    );
    assert.match(
      (await runFile(1, PASSES, { files: container('composition::Absent') })).stdout,
      /Failed to load node 'talker'/,
    );
    assert.match(
      (await runFile(1, PASSES, { files: container('composition::Talker', '/bin/true') })).stdout,
      /The container \/box ended before its components were loaded/,
    );
  });
});
