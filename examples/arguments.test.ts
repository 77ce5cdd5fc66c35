// Launch arguments. Try: launchtest examples/arguments.test.ts label:=tick
import {
  activeSuite,
  DeclareLaunchArgument,
  ExecuteProcess,
  LaunchConfiguration,
  LaunchDescription,
} from 'launchtest';

export function generateTestDescription() {
  return new LaunchDescription([
    new DeclareLaunchArgument('label', {
      defaultValue: 'count',
      description: 'The word before each number',
    }),
    new ExecuteProcess({
      name: 'counter',
      cmd: [
        process.execPath,
        new URL('../fixtures/counter.js', import.meta.url),
        new LaunchConfiguration('label'),
      ],
    }),
  ]);
}

export const running = activeSuite((test) => {
  test('uses the label', async ({ procOutput, testArgs }) => {
    await procOutput.assertWaitFor(`${testArgs.label} 1`, { process: 'counter' });
  });
});
