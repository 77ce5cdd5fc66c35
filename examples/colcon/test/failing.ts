// Fails on purpose: the monitor takes only whole numbers. CMake adds it with
// -DWITH_FAILING_TEST=ON. Its name does not end in .test.ts, so a search of the folder misses it.
import { activeSuite, ExecuteProcess, LaunchDescription } from 'launchtest';

const monitor = new ExecuteProcess({
  name: 'monitor',
  cmd: [new URL('../scripts/battery-monitor', import.meta.url)],
  ready: { output: 'monitoring' },
});

export function generateTestDescription() {
  return new LaunchDescription([monitor]);
}

export const running = activeSuite((test) => {
  test('takes a fraction', async ({ launch, procOutput }) => {
    await launch.write(monitor, '12.5\n');
    await procOutput.assertWaitFor('main is low', { process: monitor });
  });
});
