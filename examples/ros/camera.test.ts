// A camera pipeline: the test is the camera, and checks the pixels and the stamps that come out.
import { activeSuite, createImage, expect, LaunchDescription, Node, typedTopic } from 'launchtest';

const images = typedTopic('/image_raw', 'sensor_msgs/msg/Image');
const masks = typedTopic('/mask', 'sensor_msgs/msg/Image');
const size = { width: 256, height: 192 };
const gradient = createImage({ ...size, header: { stamp: 'now' }, pixels: (x) => [x, x, x] });

export function generateTestDescription() {
  return new LaunchDescription([
    new Node({
      executable: new URL('nodes/threshold.py', import.meta.url),
      parameters: [{ threshold: 200 }],
      ready: { publisher: masks },
    }),
  ]);
}

export const camera = activeSuite((test) => {
  test('masks the bright side', async ({ ros }) => {
    await ros.watch(masks);
    await ros.publish(images, gradient);
    const mask = await ros.assertMessagePublished(masks);
    expect(mask).toMatchImage(
      createImage({ ...size, encoding: 'mono8', pixels: (x) => (x > 200 ? 255 : 0) }),
    );
  });

  test('gives each mask the stamp of its image', async ({ ros }) => {
    await ros.publishPeriodically(images, gradient, { rate: 5 });
    const [image, mask] = await ros.assertSynchronizedMessages([images, masks]);
    expect(mask).toMatchMessage({ encoding: 'mono8', width: image.width });
  });
});
