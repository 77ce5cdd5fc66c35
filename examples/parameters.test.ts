// One launch for each combination of parameters. `params` is typed in the tests.
import { activeSuite, ExecuteProcess, LaunchDescription, parametrize } from 'launchtest';

export const generateTestDescription = parametrize(
  { robot: ['scout', 'hauler'], speed: [1, 2] },
  ({ params }) =>
    new LaunchDescription([
      new ExecuteProcess({ cmd: ['echo', params.robot, 'drives at', params.speed] }),
    ]),
);

export const running = activeSuite({ launch: generateTestDescription }, (test) => {
  test('reports its speed', async ({ params, procOutput }) => {
    await procOutput.assertWaitFor(`${params.robot} drives at ${params.speed}`);
  });
});
