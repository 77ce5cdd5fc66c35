// The node moves the base, the test mounts a laser on it, and a lookup goes through both.
import { activeSuite, expect, LaunchDescription, Node, typedTopic } from 'launchtest';

const odom = typedTopic('/odom', 'nav_msgs/msg/Odometry');

export function generateTestDescription() {
  return new LaunchDescription([
    new Node({
      executable: new URL('nodes/odometry.py', import.meta.url),
      ready: { publisher: '/tf' },
    }),
  ]);
}

export const driving = activeSuite((test) => {
  test('knows where the laser was between two readings', async ({ ros }) => {
    const mount = { header: { frame_id: 'base_link' }, child_frame_id: 'laser' };
    await ros.sendTransform({ ...mount, transform: { translation: { z: 0.3 } } }, { static: true });
    for (const [sec, x] of [
      [10, 0],
      [12, 4],
    ]) {
      const header = { stamp: { sec }, frame_id: 'odom' };
      await ros.publish(odom, { header, pose: { pose: { position: { x } } } });
    }

    const { transform } = await ros.lookupTransform('odom', 'laser', { time: 11 });
    expect(transform.translation).toMatchMessage({ x: 2, y: 0, z: 0.3 }, { tolerance: 1e-9 });
  });
});
