import assert from 'node:assert/strict';
import { activeSuite, LaunchDescription, Node } from 'launchtest';

export const generateTestDescription = () =>
  new LaunchDescription([new Node({ package: 'demo_nodes_cpp', executable: 'add_two_ints_server' })]);

export const calls = activeSuite((test) => {
  test('in turn', async ({ ros, testArgs }) => {
    for (let a = 0; a < Number(testArgs.count); a++) {
      assert.equal((await ros.callService('/add_two_ints', { a, b: 1 })).sum, a + 1);
    }
  });
});
