import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runFile, testFile } from '../support/project.js';

const NOTE = "const note = (text) => console.log('note', text);\n";
const notes = (run) => [...run.stdout.matchAll(/^note (.*)/gm)].map(([, text]) => text).join(' ');

test('skip, skipIf, xfail, each and skipping at run time', async () => {
  const run = await runFile(
    1,
    testFile(
      "sh('true')",
      `
    test.skip('skip', () => assert.fail());
    test.skipIf(true, 'no GPU')('skipIf true', () => assert.fail());
    test.skipIf(false)('skipIf false', () => {});
    test('run time', ({ skip }) => { skip('no map'); assert.fail(); });
    test.xfail('xfail', { reason: 'known drift' }, () => expect(1).toBe(2));
    test.xfail('xpass', () => {});
    test.xfail('xfail by misuse', ({ procInfo }) => procInfo.get('typo'));
    test.xfail('xfail by timeout', { timeout: 0.05 }, () => new Promise(() => {}));
    test.each([{ a: 1, b: 'x' }, [2, 3], 'same', 'same'])('each', (_, row) => assert.notEqual(row.a, 1));
    test.skip.each([4])((row) => 'named ' + row, () => {});`,
    ),
  );
  assert.deepEqual(run.statuses, {
    skip: 'skipped',
    'skipIf true': 'skipped',
    'skipIf false': 'passed',
    'run time': 'skipped',
    xfail: 'skipped',
    xpass: 'failed',
    'xfail by misuse': 'error',
    'xfail by timeout': 'failed',
    'each[a=1, b=x]': 'failed',
    'each[2, 3]': 'passed',
    'each[same #3]': 'passed',
    'each[same #4]': 'passed',
    'named 4': 'skipped',
  });
  assert.deepEqual(
    ['skipIf true', 'run time', 'xfail'].map((name) => run.case(name).message),
    ['no GPU', 'no map', 'expected failure: known drift'],
  );
});

test('a launch whose tests are all skipped does not start', async () => {
  assert.equal(
    (await runFile(0, testFile("sh('touch started')", "test.skip('t', () => {});"))).project.has('started'),
    false,
  );
});

test("a test's timeout wins over its suite's, and that over --timeout", async () => {
  const run = await runFile(
    1,
    `${testFile('', '')} const hang = () => new Promise(() => {});
    export const s = activeSuite({ timeout: 0.1 }, (test) => { test('suite', hang); test('own', { timeout: 0.2 }, hang); });`,
    { args: ['--timeout', '3600'] },
  );
  assert.deepEqual(
    run.report.cases.map(({ message }) => /within (\S+) s/.exec(message)[1]),
    ['0.1', '0.2'],
  );
});

test('suites run in the order written, and teardown always runs, in reverse, on its own budget', async () => {
  const run = await runFile(
    1,
    `${NOTE} ${testFile('', '')}
    const noting = (name, scope, inner) => fixture(async function* ({ use }) { if (inner) await use(inner); note('+' + name); yield name; note('-' + name); }, { scope });
    const perFile = noting('file', 'file'), perLaunch = noting('launch', 'launch', perFile), perSuite = noting('suite', 'suite', perLaunch);
    const perTest = noting('outer', 'test', noting('inner', 'test', perSuite));
    export const z = activeSuite({ timeout: 0.5 }, (test) => {
      test.beforeAll(() => note('beforeAll')); test.afterAll(() => note('afterAll'));
      test.beforeEach(() => note('before'));
      test.afterEach(async () => { await new Promise((done) => setTimeout(done, 10)); note('after1'); });
      test.afterEach(() => { note('after2'); throw new Error('in afterEach'); });
      test('hangs', async ({ use }) => { await use(perTest); await new Promise(() => {}); });
      test('passes', async ({ use }) => assert.deepEqual([await use(perTest), await use(perTest)], ['outer', 'outer']));
    });
    export const m = postShutdownSuite((test) => test('last', async ({ use }) => note(await use(perLaunch))));
    export const a = activeSuite((test) => test('second', ({ use }) => use(perSuite)));`,
  );
  assert.equal(
    notes(run),
    'beforeAll before +file +launch +suite +inner +outer after2 after1 -outer -inner before +inner +outer after2 after1 -outer -inner afterAll -suite +suite -suite launch -launch -file',
  );
  assert.deepEqual(run.statuses, { hangs: 'failed', passes: 'error', second: 'passed', last: 'passed' });
  assert.match(run.case('hangs').text, /did not finish[^]*in afterEach/);
});

test('failed hooks and fixtures are errors, and the rest of the teardown still runs', async () => {
  const run = await runFile(
    1,
    `${NOTE} ${testFile('', '')}
    const fine = fixture(async function* () { yield; note('fine'); });
    const stuck = fixture(async function* stuck() { yield; await new Promise(() => {}); });
    const slow = fixture(async function* () { await new Promise((done) => setTimeout(done, 600)); yield; note('slow'); });
    const wide = fixture(async function* ({ use }) { yield use(fixture(function* narrow() { yield; }, { scope: 'test' })); }, { scope: 'file' });
    export const before = activeSuite((test) => { test.beforeAll(() => assert.fail('no')); test.afterAll(() => note('afterAll')); test('blocked', () => {}); });
    export const after = activeSuite((test) => { test.afterAll(() => assert.fail('no')); test('ran', () => {}); });
    export const fixtures = activeSuite({ timeout: 0.5 }, (test) => {
      test('stuck', async ({ use }) => { await use(fine); await use(stuck); });
      test('slow', ({ use }) => use(slow));
      test('scopes', ({ use }) => use(wide));
      test('barren', ({ use }) => use(fixture(async function* () {})));
    });`,
  );
  assert.deepEqual(run.statuses, {
    blocked: 'skipped',
    ran: 'passed',
    stuck: 'error',
    slow: 'failed',
    scopes: 'error',
    barren: 'error',
    beforeAll: 'error',
    afterAll: 'error',
  });
  assert.equal(notes(run), 'afterAll fine slow');
  assert.match(run.case('stuck').message, /teardown of the fixture stuck did not finish/);
  assert.match(run.case('scopes').message, /narrow has test scope, but is used by something with file scope/);
});

test('the description function shares fixtures, context and tmpDir with its tests', async () => {
  const run = await runFile(
    0,
    `import { existsSync } from 'node:fs';
    export async function generateTestDescription({ use, ...rest }) {
      const { tmpDir } = rest;
      return { description: new LaunchDescription([sh('touch made', { cwd: tmpDir, ready: { exitCode: 0 } })]), context: { port: await use(freePort), tmpDir } };
    }
    export const s = activeSuite((test) => test('t', async ({ use, context, tmpDir }) => {
      assert.deepEqual([await use(freePort), tmpDir, existsSync(tmpDir + '/made')], [context.port, context.tmpDir, true]);
      assert.notEqual(await use(freePort, 'second'), context.port);
    }));`,
  );
  assert.deepEqual(run.statuses, { t: 'passed' });
});

test('parametrize launches once for each combination, under unique and stable names', async () => {
  const source = `const generate = ({ params }) => new LaunchDescription([new ExecuteProcess({ cmd: ['echo', params.a, params.b] })]);
    export const generateTestDescription = parametrize({ a: [1, 2], b: ['x', 'y'] }, generate);
    const check = ({ params, procOutput }) => assert.equal(procOutput.text(), params.a + ' ' + params.b + '\\n');
    export const grid = postShutdownSuite((test) => test('t', check));
    export const exact = postShutdownSuite({ launch: parametrize([{ a: 1, b: 'x' }, { a: '1', b: 'x' }], generate) }, (test) => test.each([9])('t', check));`;
  const names = async () =>
    (await runFile(0, source)).report.cases.map(({ classname, name }) => `${classname} ${name}`);
  const expected = [
    'a.grid t[a=1, b=x]',
    'a.grid t[a=1, b=y]',
    'a.grid t[a=2, b=x]',
    'a.grid t[a=2, b=y]',
    'a.exact t[a=1, b=x #1, 9]',
    'a.exact t[a=1, b=x #2, 9]',
  ];
  assert.deepEqual([await names(), await names()], [expected, expected]);
});

test('a launch lives for a file, a suite or a test', async () => {
  const run = await runFile(
    0,
    `${NOTE} let launches = 0;
    export const generateTestDescription = () => ({ description: new LaunchDescription([sh('exec sleep 100')]), context: ++launches });
    const two = (test) => test.each([1, 2])('t', ({ context }) => note(context));
    export const file1 = activeSuite(two);
    export const suite = activeSuite({ scope: 'suite' }, two);
    export const suiteStopped = postShutdownSuite({ scope: 'suite' }, two);
    export const file2 = postShutdownSuite(two);
    export const each = activeSuite({ scope: 'test' }, (test) => {
      test.beforeAll(() => note('once'));
      test.each([1, 2])('both sides', async ({ context, launch, procInfo }) => {
        note(context);
        assert.ok(procInfo.get('sh').running);
        await launch.shutdown();
        assertExitCodes(procInfo);
      });
    });
    export const other = activeSuite({ launch: () => ({ description: new LaunchDescription(), context: 'other' }) }, two);`,
  );
  assert.equal(notes(run), '1 1 1 1 2 2 2 2 once 3 4 other other');
});

test('after launch.shutdown() in a shared launch, later active tests are errors that name the remedy', async () => {
  const run = await runFile(
    1,
    testFile("sh('sleep 100')", "test('stops', ({ launch }) => launch.shutdown()); test('next', () => {});"),
  );
  assert.match(run.case('next').message, /scope: 'test'/);
});

test('a precondition with a check names the other condition that fails, and may have an undefined timeout', async () => {
  const run = await runFile(
    1,
    testFile(
      '',
      `test('both', { preconditions: [{ check: () => true, file: 'never' }] }, () => assert.fail('ran'));
       test('no timeout', { preconditions: [{ check: () => true, timeout: undefined }] }, () => {});`,
    ),
  );
  assert.deepEqual(run.statuses, { both: 'error', 'no timeout': 'passed' });
  assert.match(run.case('both').message, /does not hold: there is no sign of anything creating \S+never/);
});

test('preconditions fail or wait, and a test is skipped unless what it depends on passed', async () => {
  const run = await runFile(
    1,
    `let polls = 0;\n${testFile(
      "sh('sleep 0.2; echo localized; sleep 100')",
      `
    test('holds', { preconditions: [({ procInfo }) => procInfo.get('sh').running] }, () => {});
    test('fails', { preconditions: [{ description: 'battery is full', check: () => false }] }, () => assert.fail('ran'));
    test('waits', { preconditions: [{ check: () => ++polls > 3, timeout: 60 }, { output: 'localized', process: 'sh', timeout: 60 }] }, ({ procOutput }) => assertInStdout(procOutput, 'localized'));
    test('gives up', { preconditions: [{ file: 'never', timeout: 0.1 }] }, () => assert.fail('ran'));
    test('follows', { dependsOn: 'holds' }, () => {});
    test('blocked', { dependsOn: ['holds', 'fails'] }, () => {});`,
      "test('chained', { dependsOn: 'running::blocked' }, () => {});",
    )}`,
  );
  assert.deepEqual(run.statuses, {
    holds: 'passed',
    fails: 'error',
    waits: 'passed',
    'gives up': 'error',
    follows: 'passed',
    blocked: 'skipped',
    chained: 'skipped',
  });
  assert.match(run.case('fails').message, /precondition 'battery is full' does not hold/);
  assert.match(run.case('gives up').message, /does not hold after 0.1 s/);
  assert.match(run.case('blocked').message, /'fails' did not pass/);
  assert.deepEqual((await run.project.run(0, ['-k', 'follows'])).statuses, { holds: 'passed', follows: 'passed' });
  assert.match(
    (await runFile(2, testFile('', "test('a', { dependsOn: 'b' }, () => {}); test('b', () => {});"))).stdout,
    /no test of that name runs before it/,
  );
});

test('expect gives diffs and has its matchers, and is loaded on first use', async () => {
  const run = await runFile(
    1,
    `import { createRequire } from 'node:module';
    const loaded = () => Object.keys(createRequire.call(null, import.meta.url).cache).some((path) => path.endsWith('/dist/expect.cjs'));
    ${testFile(
      '',
      `test('lazy', async () => {
        assert.equal(loaded(), false);
        expect({ x: 0.1 + 0.2 }).toEqual({ x: expect.closeTo(0.3) });
        await expect(Promise.reject(new Error('a'))).rejects.toThrow('a');
        assert.equal(loaded(), true);
      });
      test('diff', () => expect({ x: 1 }).toEqual({ x: 2 }));
      test('async', () => expect(Promise.resolve(1)).resolves.toBe(2));`,
    )}`,
  );
  assert.deepEqual(run.statuses, { lazy: 'passed', diff: 'failed', async: 'failed' });
  assert.match(run.case('diff').message, /- +"x": 2,\n\+ +"x": 1,/);
});
