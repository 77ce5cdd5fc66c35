// An existing XML launch file, which includes a YAML one.
// Try: launchtest examples/launch-file.test.ts count:=3
import {
  activeSuite,
  assertExitCodes,
  IncludeLaunchDescription,
  LaunchDescription,
  postShutdownSuite,
} from 'launchtest';

export function generateTestDescription() {
  return new LaunchDescription([new IncludeLaunchDescription('launch/counters.launch.xml')]);
}

export const running = activeSuite((test) => {
  test('each counter uses its label', async ({ procOutput, testArgs }) => {
    for (let index = 0; index < Number(testArgs.count); index++) {
      await procOutput.assertWaitFor(`robot${index} 1`, { process: `robot${index}` });
    }
  });
});

export const stopped = postShutdownSuite((test) => {
  test('all exit cleanly', ({ procInfo }) => assertExitCodes(procInfo));
});
