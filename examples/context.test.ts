// The description function hands values to the tests, and shares a scratch directory with them.
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import {
  activeSuite,
  ExecuteProcess,
  expect,
  LaunchDescription,
  type DescriptionArguments,
} from 'launchtest';

export async function generateTestDescription({ tmpDir }: DescriptionArguments) {
  const waypoints = ['dock', 'aisle', 'charger'];
  await writeFile(join(tmpDir, 'waypoints.txt'), waypoints.join('\n'));
  const sorter = new ExecuteProcess({
    cmd: ['sort', '-o', 'sorted.txt', 'waypoints.txt'],
    cwd: tmpDir,
  });
  return { description: new LaunchDescription([sorter]), context: { sorter, waypoints } };
}

// Naming the description function gives `context` its type.
export const running = activeSuite({ launch: generateTestDescription }, (test) => {
  test('sorts the waypoints', async ({ context, procInfo, tmpDir }) => {
    await procInfo.assertWaitForShutdown(context.sorter);
    const sorted = await readFile(join(tmpDir, 'sorted.txt'), 'utf8');
    expect(sorted.trim().split('\n')).toEqual([...context.waypoints].sort());
  });
});
