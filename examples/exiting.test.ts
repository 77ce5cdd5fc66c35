// Processes that end by themselves: one that the launch starts, and one that a test starts.
import {
  activeSuite,
  assertExitCodes,
  assertInStderr,
  assertInStdout,
  ExecuteProcess,
  LaunchDescription,
} from 'launchtest';

const greeter = new ExecuteProcess({ cmd: ['echo', 'hello, robot'] });

export function generateTestDescription() {
  return new LaunchDescription([greeter]);
}

export const running = activeSuite((test) => {
  test('greets and exits', async ({ procInfo, procOutput }) => {
    await procInfo.assertWaitForShutdown(greeter);
    assertInStdout(procOutput, 'hello, robot', { process: greeter });
    assertExitCodes(procInfo, { process: greeter });
  });

  test('complains about a missing map', async ({ launch, procInfo, procOutput }) => {
    const reader = await launch.start(new ExecuteProcess({ cmd: ['cat', 'no-such-map.osm'] }));
    await procInfo.assertWaitForShutdown(reader);
    assertInStderr(procOutput, 'no-such-map.osm', { process: reader });
    assertExitCodes(procInfo, { process: reader, allowableExitCodes: [1] });
  });
});
