// CMakeLists.txt adds this file twice, with different launch arguments.
import {
  activeSuite,
  assertExitCodes,
  DeclareLaunchArgument,
  ExecuteProcess,
  LaunchConfiguration,
  LaunchDescription,
  postShutdownSuite,
} from 'launchtest';

const monitor = new ExecuteProcess({
  name: 'monitor',
  cmd: [new URL('../scripts/battery-monitor', import.meta.url), new LaunchConfiguration('battery')],
  ready: { output: 'monitoring' },
});

export function generateTestDescription() {
  return new LaunchDescription([
    new DeclareLaunchArgument('battery', { defaultValue: 'main' }),
    monitor,
  ]);
}

export const running = activeSuite((test) => {
  test('warns of a low battery', async ({ launch, procOutput, testArgs }) => {
    await launch.write(monitor, '12\n');
    await procOutput.assertWaitFor(`${testArgs.battery} is low: 12%`, { process: monitor });
  });
});

export const stopped = postShutdownSuite((test) => {
  test('exits cleanly', ({ procInfo }) => assertExitCodes(procInfo));
});
