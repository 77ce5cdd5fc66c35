// Replays a recorded drive as fast as the node can answer, and checks all that comes out.
import { activeSuite, expect, LaunchDescription, Node, readBag, typedTopic } from 'launchtest';

const poses = typedTopic('/pose', 'geometry_msgs/msg/PoseStamped');

export function generateTestDescription() {
  return new LaunchDescription([
    new Node({ executable: new URL('nodes/dead_reckoning.py', import.meta.url) }),
  ]);
}

export const replay = activeSuite({ scope: 'test' }, (test) => {
  test('keeps to the known path', async ({ ros }) => {
    const recording = await ros.record(poses);
    await ros.playBag('bags/drive.mcap', { lockstep: poses });
    await expect(recording).toMatchBag('bags/drive-poses.mcap', {
      tolerance: 1e-9,
      ignore: 'header.stamp',
    });
  });

  test('never strays from the circle', async ({ ros }) => {
    const radius = 5 / Math.PI;
    const recording = await ros.record(poses);
    await ros.playBag('bags/drive.mcap', { lockstep: poses });
    expect.hasAssertions();
    for await (const { message } of readBag(await recording.stop(), { topics: poses })) {
      const { x, y } = message.pose.position;
      expect(Math.hypot(x, y - radius)).toBeCloseTo(radius, 1);
    }
  });
});
