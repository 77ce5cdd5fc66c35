// Processes that start one after another, and tests that start on an event, with no sleep.
import {
  activeSuite,
  assertInStdout,
  ExecuteProcess,
  LaunchDescription,
  OnProcessExit,
  ReadyToTest,
  RegisterEventHandler,
  type DescriptionArguments,
} from 'launchtest';

export function generateTestDescription({ tmpDir }: DescriptionArguments) {
  const mapper = new ExecuteProcess({
    name: 'mapper',
    cmd: ['echo depot > map'],
    shell: true,
    cwd: tmpDir,
    ready: { exitCode: 0 },
  });
  const loader = new ExecuteProcess({
    name: 'loader',
    cmd: ['cat', 'map'],
    cwd: tmpDir,
    after: [mapper],
  });
  return new LaunchDescription(
    [
      mapper,
      loader,
      new RegisterEventHandler(
        new OnProcessExit({ targetAction: loader, onExit: [new ReadyToTest()] }),
      ),
    ],
    { readyTimeout: 60 },
  );
}

export const running = activeSuite((test) => {
  test('has loaded the map', ({ procOutput }) => {
    assertInStdout(procOutput, 'depot', { process: 'loader' });
  });
});
