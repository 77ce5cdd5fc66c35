// pytest finds this file by its name, and so does `colcon test`.
import {
  activeSuite,
  assertExitCodes,
  ExecuteProcess,
  LaunchDescription,
  postShutdownSuite,
} from 'launchtest';

const lock = new ExecuteProcess({
  name: 'lock',
  cmd: ['python3', new URL('../door_lock/lock.py', import.meta.url)],
  ready: { output: 'locked' },
});

export const generateTestDescription = () => new LaunchDescription([lock]);

export const running = activeSuite((test) => {
  test('refuses a wrong code', async ({ launch, procOutput }) => {
    await launch.write(lock, '1111\n');
    await procOutput.assertWaitFor('wrong code', { process: lock });
  });

  test('opens for the right code', async ({ launch, procOutput }) => {
    await launch.write(lock, '2468\n');
    await procOutput.assertWaitFor('open', { process: lock });
  });
});

export const stopped = postShutdownSuite((test) => {
  test('exits cleanly', ({ procInfo }) => assertExitCodes(procInfo));
});
