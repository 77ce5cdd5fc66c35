import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runFile, testFile } from '../support/project.js';
import { needsTools } from '../support/requirements.js';

const SHORTHAND = `const C = (name, fallback) => new LaunchConfiguration(name, { default: fallback });
  const E = (name) => new EnvironmentVariable(name, { defaultValue: '-' });
  const say = (...msg) => new LogInfo({ msg });\n`;

/** Launches the actions, and gives what they logged. */
async function logged(actions, options = {}, active = '') {
  const run = await runFile(
    0,
    SHORTHAND + testFile(actions, `test('t', async ({ launch, procInfo, procOutput }) => { ${active} });`),
    options,
  );
  return [...run.stdout.matchAll(/^\[launch\] ?(.*)/gm)].map(([, text]) => text);
}

async function launchError(actions, options) {
  return (await runFile(1, SHORTHAND + testFile(actions, "test('t', () => {});"), options)).case(
    'generateTestDescription',
  );
}

test('groups scope configurations and the environment', async () => {
  const show = "say(C('a', '-'), C('b', '-'), E('A'), E('OUTER'))";
  const change =
    "new SetLaunchConfiguration('a', 2), new SetEnvironmentVariable('A', 2), new UnsetEnvironmentVariable('OUTER')";
  assert.deepEqual(
    await logged(
      `
    new SetLaunchConfiguration('a', 1), new SetEnvironmentVariable('A', 1),
    new GroupAction([${show}, ${change}, ${show}], { launchConfigurations: { b: C('a') } }), ${show},
    new GroupAction([${show}], { forwarding: false, launchConfigurations: { b: C('a') } }),
    new GroupAction([${change}], { scoped: false }), ${show},
    new ResetLaunchConfigurations({ b: C('a') }), new ResetEnvironment(), ${show},
    new UnsetLaunchConfiguration('b'), ${show}`,
      { env: { OUTER: 'o' } },
    ),
    ['111o', '212-', '1-1o', '-1-o', '2-2-', '-2-o', '---o'],
  );
});

test('environment actions reach the processes that follow', async () => {
  await logged(
    `new AppendEnvironmentVariable('P', 'b'), new AppendEnvironmentVariable('P', 'c'), new AppendEnvironmentVariable('P', 'a', { prepend: true, separator: ';' }),
    sh('echo "$P"'), new SetEnvironmentVariable('P', 'late')`,
    {},
    'await procOutput.assertWaitFor(/^a;b:c$/);',
  );
});

test("an include's arguments and defaults leak to its siblings, unless it is scoped", async () => {
  const include = (fallback, options = '{}') =>
    `new IncludeLaunchDescription(new LaunchDescription([new DeclareLaunchArgument('x', { defaultValue: '${fallback}' }), say(C('x'))]), ${options})`;
  assert.deepEqual(
    await logged(
      [
        include('a', '{ scoped: true }'),
        include('b'),
        include('c'),
        include('d', "{ launchArguments: { x: 'given' } }"),
        "say(C('x'))",
      ].join(),
    ),
    ['a', 'b', 'b', 'given', 'given'],
  );
});

test('loops, opaque functions and plain functions see the resolved configurations', async () => {
  assert.deepEqual(
    await logged(
      `
    new ForLoop(C('n'), { function: (index) => say('i', index) }),
    new ForEach('{name: a, id: 1}; {name: b, id: 2}', { function: ({ name, id }) => say(name, id + 1) }),
    new ForEach([{ name: 'c' }], { function: ({ name }) => say(name) }),
    new OpaqueFunction({ function: (context) => say(C('n').perform(context) + context.launchConfigurations.n) }),
    new OpaqueFunction({ function: async (context) => { context.launchConfigurations.m = await context.perform([C('n'), '!']); } }),
    say(C('m'), 1.5, true, ['x', ['y']], (context) => context.launchConfigurations.n * 2, async () => C('n'))`,
      { args: ['n:=2'] },
    ),
    ['i0', 'i1', 'a2', 'b3', 'c', '22', '2!1.5truexy42'],
  );
});

test('conditions work on any action', async () => {
  const when = (condition, word) => `new LogInfo({ msg: '${word}', condition: new ${condition} })`;
  assert.deepEqual(
    await logged(
      [
        when("IfCondition(' TRUE ')", 'a'),
        when('IfCondition(0)', 'no'),
        when("UnlessCondition('false')", 'b'),
        when("UnlessCondition(C('on'))", 'no'),
        when("LaunchConfigurationEquals('on', 1)", 'c'),
        when("LaunchConfigurationEquals('unset', null)", 'd'),
        when("LaunchConfigurationEquals('unset', '')", 'no'),
        when("LaunchConfigurationNotEquals('on', 'true')", 'e'),
        when('Condition({ predicate: async () => true })', 'f'),
        "sh('true', { condition: new IfCondition(false) })",
      ].join(),
      { args: ['on:=1'] },
      'assert.deepEqual([...procInfo], []);',
    ),
    [...'abcdef'],
  );
  assert.match(
    (await launchError(when("IfCondition(C('on'))", ''), { args: ['on:=yes'] })).message,
    /must be true, false, 1 or 0, but \$\(var on\) is 'yes'/,
  );
});

test('substitutions give what they give in ROS', async () => {
  const cases = {
    "new TextSubstitution({ text: 'x' })": 'x',
    "new PathJoinSubstitution(['a', ['b', 1], 'c/', '../d'])": 'a/b1/c/../d',
    "new PathJoinSubstitution(['a', '/b', 'c'])": '/b/c',
    "new FindExecutable({ name: 'tool' })": '<dir>/bin/tool',
    "new FileContent('data.txt')": 'content',
    "new NotSubstitution('yes')": 'false',
    "new AndSubstitution('true', 0), new OrSubstitution('false', 1)": 'falsetrue',
    'new AnySubstitution(), new AllSubstitution(), new AnySubstitution(0, 1), new AllSubstitution(1, 0)':
      'falsetruetruefalse',
    "new EqualsSubstitution('TRUE', 1), new EqualsSubstitution('1e3', '1000.0000000001'), new EqualsSubstitution(null, '')":
      'truetruetrue',
    "new EqualsSubstitution('a', 'A'), new EqualsSubstitution('nan', 'nan'), new NotEqualsSubstitution('inf', 1)":
      'falsefalsetrue',
    "new IfElseSubstitution('true', { ifValue: 'a', elseValue: C('unset') }), new IfElseSubstitution(false, { ifValue: 'b' })":
      'a',
    'new ThisLaunchFile()': '<dir>/a.test.ts',
    'new ThisLaunchFileDir()': '<dir>',
    'new LaunchLogDir()': '<dir>/logs/a',
    "new EqualsSubstitution(new AnonName('n'), new AnonName('n')), async (context) => /^n_\\w+$/.test(await context.perform(new AnonName('n')))":
      'truetrue',
    "new Command(['printf %s-%s \"a b\" ', '$HOME'])": 'a b-$HOME',
    "new Command('tool', { onStderr: 'ignore' }), new Command('tool', { onStderr: 'capture' }), new Command('tool', { onStderr: 'warn' })":
      'outouterrout',
  };
  const files = { 'bin/tool': '#!/bin/sh\nprintf out; printf err >&2', 'data.txt': 'content' };
  const source =
    SHORTHAND +
    testFile(
      `new AppendEnvironmentVariable('PATH', process.cwd() + '/bin'), ${Object.keys(cases).map((code) => `say(${code})`)}`,
      "test('t', () => {});",
    );
  const run = await runFile(0, source, { files, args: ['--log-dir', 'logs'] });
  assert.deepEqual(
    [...run.stdout.replaceAll(run.project.dir, '<dir>').matchAll(/^\[launch\] (.*)/gm)].map(([, text]) => text),
    Object.values(cases),
  );
  assert.match(run.stdout, /Warnings\n {2}The command `tool` wrote to stderr:\n {2}err/);
});

for (const [code, message] of [
  ["C('sped')", /'sped' is not set. Did you mean 'speed'/],
  ["new EnvironmentVariable('NO_SUCH')", /'NO_SUCH' is not set/],
  ["new FindExecutable({ name: 'no-such' })", /not on PATH/],
  ["new FileContent('a.test.tx')", /does not exist. Did you mean 'a.test.ts'/],
  ["new NotSubstitution('maybe')", /must be true, false, 1 or 0, but is 'maybe'/],
  ["new Command('sh -c \"echo why >&2; exit 2\"', { onStderr: 'ignore' })", /exited with code 2.\nwhy/],
  ['new Command(\'sh -c "echo why >&2"\')', /wrote to stderr:\nwhy\n.*onStderr/],
  ["new Command('echo \"open')", /Check its quotes/],
  ['() => {}', /must give text or a substitution, but gave undefined/],
]) {
  test(`${code} fails the launch at its line`, async () => {
    const error = await launchError(`\nnew LogInfo({ msg: ${code} })`, { args: ['speed:=1'] });
    assert.match(error.message, message);
    assert.match(error.text, /> 5 \|/);
  });
}

test(
  'Python expressions are evaluated by one python3, which starts only if needed',
  needsTools('python3'),
  async () => {
    const pid = "say(new PythonExpression('os.getpid()', { pythonModules: ['os'] }))";
    const [first, second, ...rest] = await logged(
      `${pid}, ${pid}, new SetEnvironmentVariable('A', 'é'),
    say(new PythonExpression(["'", C('list'), "'.split(',')[1] if 'a' in 'abc' else 0"])), say(new PythonExpression('print(1) or floor(pi) / 1 == math.floor(3.5)')),
    say(new PythonExpression("os.environ['A']", { pythonModules: ['os'] }))`,
      { args: ['list:=x,y'] },
    );
    assert.deepEqual([first, ...rest], [second, 'y', 'True', 'é']);
    assert.match((await launchError("say(new PythonExpression('robot == 1'))")).message, /NameError[^]*put quotes/);
    assert.match(
      (await launchError("say(new PythonExpression('1'))", { env: { PATH: '/nowhere' } })).message,
      /command not found: python3/,
    );
    assert.deepEqual(await logged("say('no python')", { env: { PATH: '/nowhere' } }), ['no python']);
  },
);

test('handlers hear of starts, output, exits, completions, own events and the shutdown', async () => {
  const on = (handler) => `new RegisterEventHandler(new ${handler})`;
  const lines = await logged(
    `(globalThis.cat = sh('read a; echo $a; read b; echo $b >&2; read c; exit 3', { name: 'cat' })), sh('true', { name: 'other' }),
    ${on('OnProcessStart({ targetAction: cat, onStart: ({ processName, pid }) => say(processName, " started ", pid > 0) })')},
    ${on('OnProcessIO({ targetAction: "cat", onStdout: ({ text }) => say("out ", text), onStderr: ({ text }) => say("err ", text) })')},
    ${on('OnProcessExit({ targetAction: cat, onExit: ({ returncode }) => [say("exit ", returncode), new EmitEvent({ event: { name: "lost", n: 1 } })] })')},
    ${on('OnExecutionComplete({ targetAction: cat, onCompletion: say("complete") })')},
    ${on('EventHandler({ matcher: "lost", entities: say("lost ", ({ locals }) => locals.event.n) })')},
    ${on('OnShutdown({ onShutdown: ({ reason }) => say("bye: ", reason) })')}`,
    {},
    `
    for (const word of ['a', 'b']) { await launch.write(cat, word + '\\n'); await procOutput.assertWaitFor(word + '\\n'); }
    await launch.write(cat, '\\n');
    await procInfo.assertWaitForShutdown(cat);
    await launch.start([]);`,
  );
  assert.deepEqual(lines, [
    'cat-1 started true',
    'out a',
    'err b',
    'exit 3',
    'complete',
    'lost 1',
    'bye: its tests had finished',
  ]);
});

test('OnExecutionComplete takes the name of a process as its target', async () => {
  const lines = await logged(
    `sh('true', { name: 'job' }), sh('true', { name: 'other' }),
    new RegisterEventHandler(new OnExecutionComplete({ targetAction: 'job', onCompletion: ({ action }) => say(action.describe()) }))`,
    {},
    `for (const name of ['job', 'other']) await procInfo.assertWaitForShutdown(name);
    await launch.start([]);`,
  );
  assert.deepEqual(lines, ['job']);
});

test('handleOnce and UnregisterEventHandler end a handler', async () => {
  const emit = "new EmitEvent({ event: { name: 'e' } })";
  assert.deepEqual(
    await logged(
      `new RegisterEventHandler(new EventHandler({ matcher: (event) => event.name === 'e', entities: say('once'), handleOnce: true })),
    new RegisterEventHandler(globalThis.handler = new EventHandler({ matcher: 'e', entities: say('each') })), ${emit}, ${emit}`,
      {},
      `await launch.start([new UnregisterEventHandler(handler), ${emit}]);`,
    ),
    ['each', 'once', 'each'],
  );
});

test("timers fire in order, in their group's scope, and are cancelled by the shutdown", async () => {
  assert.deepEqual(
    await logged(
      `new TimerAction({ period: C('late'), actions: [say('b', C('x', '-')), new ReadyToTest()] }),
    new GroupAction([new TimerAction({ period: 0, actions: say('a', C('x')) })], { launchConfigurations: { x: 1 } }),
    new TimerAction({ period: 3600, actions: say('never') }), new TimerAction({ period: 3600, actions: say('c'), cancelOnShutdown: false })`,
      { args: ['late:=0.3'] },
    ),
    ['a1', 'b-', 'c'],
  );
});

test('SignalProcess and ShutdownProcess act on a process', async () => {
  await logged(
    "sh('exec sleep 100', { name: 'a' }), sh('exec sleep 100', { name: 'b', respawn: true })",
    {},
    `
    await launch.start([new EmitEvent({ event: new SignalProcess({ processMatcher: 'a', signalNumber: 'SIGUSR1' }) }), new ShutdownProcess({ processMatcher: 'b' })]);
    assert.deepEqual([(await procInfo.assertWaitForShutdown('a')).signal, procInfo.get('b').signal], ['SIGUSR1', 'SIGINT']);`,
  );
});

test('users write their own actions and substitutions', async () => {
  assert.deepEqual(
    await logged(
      `new (class Twice extends Action {
      execute(context) {
        context.background({ description: 'a download', blocksTests: true }, async () => { await new Promise((done) => setTimeout(done, 50)); return say('later'); });
        return [say(this.options.text), say(this.options.text)];
      }
    })({ text: new (class Upper extends Substitution { async perform(context) { return (await context.perform(C('w'))).toUpperCase(); } })(), condition: new IfCondition(true) })`,
      { args: ['w:=hi'] },
      "await launch.start(say('test'));",
    ),
    ['HI', 'HI', 'later', 'test'],
  );
});

test('--print-launch draws the tree with arguments applied, and starts nothing', async () => {
  const source =
    SHORTHAND +
    testFile(
      `new DeclareLaunchArgument('sim', { defaultValue: false }),
    new GroupAction([new SetEnvironmentVariable('A', 'x y'), sh('touch started', { name: 'sim', onExit: new Shutdown() })], { condition: new IfCondition(C('sim')) }),
    sh('true', { name: 'driver', condition: new UnlessCondition(C('sim')) }),
    new ExecuteProcess({ cmd: ['echo', C('sim')], after: ['sim'] }),
    new RegisterEventHandler(new OnProcessExit({ targetAction: 'sim', onExit: new TimerAction({ period: 2, actions: sh('echo again') }) })),
    new RegisterEventHandler(new OnShutdown({ onShutdown: () => {} }))`,
      "test('t', () => {});",
    );
  const run = await runFile(0, source, { args: ['--print-launch', 'sim:=true'] });
  assert.equal(
    run.stdout,
    `a.test.ts
├─ DeclareLaunchArgument sim = true
├─ GroupAction  [if $(var sim): yes]
│  ├─ SetEnvironmentVariable A = x y
│  └─ ExecuteProcess sim-1
│     $ sh -c 'touch started'
│     env A='x y'
│     └─ Shutdown
├─ ExecuteProcess driver  [unless $(var sim): no, skipped]
├─ ExecuteProcess echo-2  [after sim]
│  $ echo true
├─ RegisterEventHandler OnProcessExit sim
│  └─ TimerAction 2 s
│     └─ ExecuteProcess sh-3
│        $ sh -c 'echo again'
└─ RegisterEventHandler OnShutdown
   not known beforehand: A function decides what it does.
`,
  );
  assert.equal(run.project.has('started'), false);
  const { version, files } = JSON.parse((await run.project.run(0, ['--print-launch', '--json'])).stdout);
  const [, group, driver] = files[0].launches[0].actions;
  assert.deepEqual(
    [version, group.condition, driver.details.cmd, driver.source],
    [1, { text: 'if $(var sim)', holds: false }, ['sh', '-c', 'true'], 'a.test.ts:1'],
  );
});

test('Push and Pop restore their own part of the scope, and the environment can be replaced', async () => {
  const show = "say(C('a', '-'), E('A'), E('OUTER'))";
  assert.deepEqual(
    await logged(
      `new SetLaunchConfiguration('a', 1), new PushLaunchConfigurations(), new PushEnvironment(),
      new SetLaunchConfiguration('a', 2), new ReplaceEnvironmentVariables({ A: E('OUTER') }), ${show},
      new PopLaunchConfigurations(), ${show}, new PopEnvironment(), ${show}`,
      { env: { OUTER: 'o' } },
    ),
    ['2o-', '1o-', '1-o'],
  );
  assert.match((await launchError('new PopEnvironment()')).message, /PopEnvironment has no PushEnvironment before it/);
});

test('each level of log has its action, and texts can be joined', async () => {
  assert.deepEqual(
    await logged(`new DeclareBooleanLaunchArgument('sim', { defaultValue: true }), new LogDebug({ msg: 'hidden' }),
      new LogWarning({ msg: new StringJoinSubstitution(['a', ['b', C('sim')], 1], { delimiter: ', ' }) }),
      new LogError({ msg: new StringJoinSubstitution(['a', 'b']) })`),
    ['WARNING: a, btrue, 1', 'ERROR: ab'],
  );
  const refused = await launchError("new DeclareBooleanLaunchArgument('sim', { defaultValue: ['1'] })");
  assert.match(refused.message, /'sim' is '1', but must be one of: true, false/);
});
