// A test kills a process, and watches it come back.
import { activeSuite, assertExitCodes, ExecuteProcess, LaunchDescription } from 'launchtest';

const counter = new ExecuteProcess({
  name: 'counter',
  cmd: [process.execPath, new URL('../fixtures/counter.js', import.meta.url)],
  ready: { output: 'starting up' },
  respawn: true,
});

export function generateTestDescription() {
  return new LaunchDescription([counter]);
}

// With a launch of its own, one test can check both sides of the shutdown.
export const recovering = activeSuite({ scope: 'test' }, (test) => {
  test('starts again after SIGKILL', async ({ launch, procInfo, procOutput }) => {
    const since = procOutput.mark();
    await launch.signal(counter, 'SIGKILL');
    await procOutput.assertWaitFor('starting up', { since });

    await launch.shutdown();
    assertExitCodes(procInfo, { allowableExitCodes: ['SIGKILL', 0] });
  });
});
