// A process that runs until it is stopped: wait for its output, then check how it ended.
import {
  activeSuite,
  assertExitCodes,
  assertSequentialStdout,
  ExecuteProcess,
  LaunchDescription,
  postShutdownSuite,
} from 'launchtest';

const counter = new ExecuteProcess({
  name: 'counter',
  cmd: [process.execPath, new URL('../fixtures/counter.js', import.meta.url)],
  ready: { output: 'starting up' },
});

export function generateTestDescription() {
  return new LaunchDescription([counter]);
}

export const running = activeSuite((test) => {
  test('counts to three', async ({ procOutput }) => {
    await procOutput.assertWaitFor(/^count 3$/, { process: counter, timeout: 5 });
  });
});

export const stopped = postShutdownSuite((test) => {
  test('exits cleanly', ({ procInfo }) => assertExitCodes(procInfo));

  test('printed everything in order', ({ procOutput }) => {
    const output = assertSequentialStdout(procOutput, counter);
    output.assertInStdout('starting up');
    output.assertInStdout('count 1');
    output.assertInStdout('shutting down');
  });
});
