// A message type of the package's own. Build and source the package, and run `launchtest --types`:
// the editor and tsc then know its fields and constants.
import { activeSuite, expect, LaunchDescription, Node, typedTopic } from 'launchtest';

const level = typedTopic('/level', 'std_msgs/msg/Float32');
const tank = typedTopic('/tank', 'tank_gauge/msg/Tank');

export function generateTestDescription() {
  return new LaunchDescription([
    new Node({ package: 'tank_gauge', executable: 'gauge.py', ready: { publisher: tank } }),
  ]);
}

export const gauge = activeSuite((test) => {
  test('warns of a low tank', async ({ ros }) => {
    const { LOW } = ros.constants('tank_gauge/msg/Tank');
    await ros.watch(tank);
    await ros.publish(level, { data: 0.1 });
    const { litres } = await ros.assertMessagePublished(tank, { matching: { state: LOW } });
    expect(litres).toBeCloseTo(4);
  });
});
