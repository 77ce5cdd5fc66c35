import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PNG } from 'pngjs';
import { expect } from '../../src/ros/comparing/expect.js';
import { createImage, imageFromFile } from '../../src/ros/sensors/image-builders.js';
import { ENCODINGS, pictureOf } from '../../src/ros/sensors/picture.js';
import { encodePng } from '../../src/ros/sensors/png.js';
import { Project } from '../support/project.js';
import { failureOf, linesOf } from './support.js';

const project = new Project();
function save(content, name = 'a.png') {
  project.write(name, content);
  return project.path(name);
}
const image = (encoding, pixels, width = 4, height = 3) => createImage({ width, height, encoding, pixels });
const pngOf = (message) => encodePng(pictureOf(message, 'The image'));

test('an image is built with the bytes of its encoding', () => {
  assert.deepEqual(
    { ...createImage({ width: 2, height: 1, pixels: (x) => [x, 2, 3], header: { frame_id: 'eye' } }) },
    {
      header: { stamp: { sec: 0, nanosec: 0 }, frame_id: 'eye' },
      height: 1,
      width: 2,
      encoding: 'rgb8',
      is_bigendian: 0,
      step: 6,
      data: [0, 2, 3, 1, 2, 3],
    },
  );
  const cases = [
    ['bgr8', [1, 2, 3], [3, 2, 1]],
    ['bgra8', [1, 2, 3], [3, 2, 1, 255]],
    ['rgba8', [1, 2, 3, 0], [1, 2, 3, 0]],
    ['rgba8', 9, [9, 9, 9, 255]],
    ['mono8', 1.6, [2]],
    ['16UC1', 0x102, [2, 1]],
    ['32FC1', 1, [0, 0, 0x80, 0x3f]],
  ];
  for (const [encoding, pixel, data] of cases) assert.deepEqual(image(encoding, pixel, 1, 1).data, data);
  assert.throws(
    () => image('mono8', (x, y) => (y === 2 && x === 1 ? 256 : 0)),
    /pixel at \(1, 2\) is 256, but mono8 takes a number from 0 to 255/,
  );
  for (const pixel of [[1, 2], [1, 2, 3, 4], -1, NaN, () => undefined]) {
    assert.throws(() => image('rgb8', pixel), /rgb8 takes/);
  }
  assert.throws(() => image('yuv422', 0), /encoding must be one of 'rgb8'/);
});

test('a PNG file holds an image of each encoding exactly', () => {
  for (const encoding of ENCODINGS) {
    const blank = image(encoding, 0, 5, 7);
    const original = { ...blank, data: blank.data.map((_, index) => (index * 37 + 11) % 256) };
    const path = save(pngOf(original));
    assert.deepEqual(imageFromFile(path, { encoding }).data, original.data, encoding);
    expect(original).toMatchImage(path);
    expect(blank).not.toMatchImage(path);
  }
  assert.deepEqual([...PNG.sync.read(pngOf(image('bgr8', [1, 2, 3], 1, 1))).data], [1, 2, 3, 255]);
  assert.equal(PNG.sync.read(pngOf(image('mono16', 0x102, 1, 1)), { skipRescale: true }).data[0], 0x102);
  assert.deepEqual(
    ['bgr8', 'bgra8', '8UC1', '16UC1'].map((encoding) => imageFromFile(save(pngOf(image(encoding, 1)))).encoding),
    ['rgb8', 'rgba8', 'mono8', 'mono16'],
  );
});

test('a file of another colour type serves if nothing is lost, and a bad one is named', () => {
  expect(image('mono8', 9)).toMatchImage(save(pngOf(image('rgba8', 9))));
  expect(image('bgra8', 9)).toMatchImage(save(pngOf(image('mono8', 9))));
  const colours = pngOf(image('rgba8', [1, 2, 3, 4]));
  assert.match(
    failureOf(() => expect(image('mono8', 9)).toMatchImage(save(colours))),
    /a\.png has colours, unlike mono8/,
  );
  assert.throws(() => imageFromFile(save(colours), { encoding: 'rgb8' }), /has transparent pixels/);
  assert.throws(() => imageFromFile(save(colours), { encoding: 'mono16' }), /has 8 bits to a channel/);
  assert.throws(
    () => expect(image('rgb8', 0)).not.toMatchImage(save(colours.subarray(0, 50))),
    /a\.png is a damaged PNG file/,
  );
  assert.throws(
    () => imageFromFile(save('version https://git-lfs.example/spec/v1\n')),
    /is not a PNG file\. .*git lfs pull/,
  );
});

test('padding, byte order and the order of the colours make no difference', () => {
  const one = { width: 1, height: 2 };
  expect({ ...one, encoding: 'bgr8', step: 4, data: [3, 2, 1, 99, 3, 2, 1, 98] }).toMatchImage(
    image('rgb8', [1, 2, 3], 1, 2),
  );
  expect({ ...one, encoding: '16UC1', is_bigendian: 1, step: 3, data: Uint8Array.of(1, 2, 9, 1, 2, 9) }).toMatchImage(
    image('mono16', 0x102, 1, 2),
  );
  expect({
    ...one,
    encoding: '32FC1',
    is_bigendian: 1,
    step: 4,
    data: [0x3f, 0x80, 0, 0, 0xff, 0xc0, 0, 1],
  }).toMatchImage(image('32FC1', (x, y) => (y ? NaN : 1), 1, 2));
});

test('the limits are exact, and a failure says where and by how much', () => {
  const grey = image('rgb8', 10);
  const spotted = image('rgb8', (x, y) => (y === 1 && x > 1 ? [10, 10 + x, 12] : 10));
  expect(spotted).toMatchImage(grey, { tolerance: 3 });
  expect(spotted).toMatchImage(grey, { maxDifferentPixels: 2 });
  expect(spotted).toMatchImage(grey, { tolerance: 2, maxDifferentPixels: 1 });
  expect(spotted).not.toMatchImage(grey, { tolerance: 2 });
  assert.deepEqual(
    linesOf(() => expect(spotted).toMatchImage(grey, { maxDifferentPixels: 1 })),
    [
      '2 of 12 pixels differ, the first at (2, 1): expected rgb(10, 10, 10), received rgb(10, 12, 12)',
      'They lie within x 2 to 3, and y 1 to 1. The largest difference is 3.',
      'Up to 1 may differ.',
    ],
  );
  expect(image('32FC1', 1.1)).toMatchImage(image('32FC1', 1), { tolerance: 0.1 });
  assert.match(
    failureOf(() => expect(image('32FC1', NaN)).toMatchImage(image('32FC1', 0.1), { tolerance: 1e9 })),
    /expected 0\.1, received NaN/,
  );
  assert.match(
    failureOf(() => expect(image('rgb8', [1, 2, 3])).toMatchImage(image('rgb8', [3, 2, 1]))),
    /red and blue swapped/,
  );
  assert.match(
    failureOf(() => expect(image('rgb8', 10, 3, 4)).toMatchImage(grey)),
    /of 4×3 rgb8, received one of 3×4 rgb8/,
  );
  assert.match(
    failureOf(() => expect(image('mono8', 10)).toMatchImage(grey)),
    /received one of 4×3 mono8/,
  );
});

test('what cannot be compared, or could not fail, is refused with .not too', () => {
  const grey = image('rgb8', 10);
  const cases = [
    [{ ...grey, encoding: 'bayer_rggb8' }, [grey], /encoding 'bayer_rggb8', which is none of rgb8/],
    [{ ...grey, data: [1] }, [grey], /data has 1 bytes, but height × step is 36/],
    [{ ...grey, step: 4 }, [grey], /step is 4, but a row takes 12 bytes/],
    [{ format: 'jpeg', data: [] }, [grey], /CompressedImage/],
    [{ ...grey, width: 0 }, [grey], /needs a sensor_msgs\/msg\/Image with pixels/],
    [grey, [{}], /takes a sensor_msgs\/msg\/Image or the path/],
    [grey, [grey, { maxDifferentPixels: 12 }], /any image would match/],
    [grey, [grey, { tolerance: 255 }], /any image would match/],
  ];
  for (const [got, args, pattern] of cases) assert.throws(() => expect(got).not.toMatchImage(...args), pattern);
});
