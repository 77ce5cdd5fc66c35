// Makes drive.mcap, a quarter of a circle in five seconds: launchtest bags/record-drive.ts
import { activeSuite, LaunchDescription, typedTopic } from 'launchtest';

const wheels = typedTopic('/wheels', 'geometry_msgs/msg/TwistStamped');
const twist = { linear: { x: 0.5 }, angular: { z: Math.PI / 10 } };

export const generateTestDescription = () => new LaunchDescription([]);

export const recording = activeSuite((test) => {
  test('drives', async ({ ros }) => {
    await ros.watch(wheels);
    await ros.record(wheels, { path: 'drive.mcap' });
    await ros.publishPeriodically(wheels, { header: { stamp: 'now' }, twist }, { rate: 20 });
    await ros.assertMessagesPublished(wheels, 101);
  });
});
