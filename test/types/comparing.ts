// Checked by the compiler, never run. A line under @ts-expect-error must be refused.
import { createImage, createPointCloud, expect, messageFromFile, readPoints, type Message } from 'launchtest';

interface Scan {
  header: { frame_id: string };
  ranges: number[];
  points: { x: number }[];
  valid: boolean;
}

const scan = messageFromFile<Scan>('scan.yaml');
expect(scan).toMatchMessage(scan);
expect(scan).toMatchMessage({ header: { frame_id: /map/ }, ranges: new Float32Array(2), valid: true });
expect(scan).not.toMatchMessage({ points: [{ x: expect.closeTo(1) }], ranges: (ranges) => ranges.length > 0 });
expect(scan).toMatchMessage(messageFromFile('scan.yaml'), { tolerance: 0.1 });
expect(scan as unknown as Message).toMatchMessage({ any: { field: 1 } });
await expect(Promise.resolve(scan)).resolves.toMatchMessage({ ranges: [1] });
await expect.poll(async () => scan).toMatchMessageFile('scan.yaml', { ignore: ['header'] });
// @ts-expect-error there is no such field
expect(scan).toMatchMessage({ header: { frameId: 'map' } });
// @ts-expect-error it is a number
await expect.poll(() => scan).toMatchMessage({ points: [{ x: '1' }] });
// @ts-expect-error there is no such field
await expect(Promise.resolve(scan)).resolves.toMatchMessage({ range: [1] });

const image = createImage({ width: 2, height: 2, pixels: (x, y) => [x, y, 0] });
expect(image).toMatchImage(image, { tolerance: 1, maxDifferentPixels: 1 });
// @ts-expect-error there is no such encoding
createImage({ width: 2, height: 2, encoding: 'rgb' });

const cloud: Message = createPointCloud([[1, 2, 3]], { header: { stamp: 'now' } });
expect(readPoints(cloud).map(({ x, intensity }) => x + intensity)).toMatchMessage([1]);

const camera = messageFromFile<{
  header: { stamp: { sec: number; nanosec: number }; frame_id: string };
  data: Uint8Array;
}>('a.json');
expect(camera).toMatchMessage({ header: image.header, data: image.data });
expect(messageFromFile('scan.yaml')).toMatchMessage({
  ranges: (ranges) => ranges.length > 0,
  header: { frame_id: 'map' },
});
