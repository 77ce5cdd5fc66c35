import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createPointCloud } from '../../src/ros/sensors/create-point-cloud.js';
import { readPoints } from '../../src/ros/sensors/read-points.js';

const field = (name, offset, datatype, count = 1) => ({ name, offset, datatype, count });

test('a cloud is laid out as a C struct, and gives its points back', () => {
  const point = { x: 0.1, ring: 3, time: 1e-300, normal: [1, 2], id: 2n ** 63n, rgb: 0xffff8000, label: -1 };
  const points = [point, { ...point, x: NaN }, point, point];
  const { data, ...cloud } = createPointCloud(points, {
    width: 2,
    types: { ring: 'uint16', time: 'float64', id: 'uint64', label: 'int8' },
  });
  assert.deepEqual(cloud, {
    header: { stamp: { sec: 0, nanosec: 0 }, frame_id: '' },
    height: 2,
    width: 2,
    fields: [
      field('x', 0, 7),
      field('ring', 4, 4),
      field('time', 8, 8),
      field('normal', 16, 7, 2),
      field('id', 24, 10),
      field('rgb', 32, 7),
      field('label', 36, 1),
    ],
    is_bigendian: false,
    point_step: 40,
    row_step: 80,
    is_dense: false,
  });
  assert.deepEqual(data.slice(32, 37), [0, 0x80, 0xff, 0xff, 0xff]);
  assert.deepEqual(readPoints({ ...cloud, data }), points);
  assert.equal(readPoints({ ...cloud, data }, { skipNans: true }).length, 3);
  assert.deepEqual(readPoints(createPointCloud([[1, 2, 3]])), [{ x: 1, y: 2, z: 3 }]);
  assert.equal(createPointCloud([[1, 2, 3]]).is_dense, true);
  assert.deepEqual(
    createPointCloud([]).fields.map(({ name }) => name),
    ['x', 'y', 'z'],
  );
  assert.deepEqual(readPoints(createPointCloud([])), []);
});

const FOREIGN = {
  height: 2,
  width: 1,
  fields: [field('b', 3, 4), field('_', 1, 2, 2), field('a', 0, 1)],
  is_bigendian: true,
  point_step: 6,
  row_step: 7,
  data: [255, 9, 9, 1, 2, 9, 9, 5, 9, 9, 0, 3, 9, 9],
};

test('padding in points and rows, and big-endian values, are read', () => {
  assert.deepEqual(readPoints(FOREIGN), [
    { a: -1, b: 0x102 },
    { a: 5, b: 3 },
  ]);
});

test('a malformed cloud, or points that do not fit, are refused by name', () => {
  const clouds = [
    [{ data: [1] }, /data has 1 bytes, but height × row_step is 14/],
    [{ row_step: 5 }, /row_step is 5, but a row takes 6 bytes/],
    [{ fields: [field('x', 4, 7)] }, /'x' ends at byte 8, but point_step is 6/],
    [{ fields: [field('x', 0, 12)] }, /'x' has the datatype 12/],
    [{ fields: [field('x', 0, 7, 0)] }, /'x' has a count of 0/],
    [{ fields: [field('x', 0, 1), field('x', 1, 1)] }, /'x' is there twice/],
    [{ fields: undefined }, /takes a sensor_msgs\/msg\/PointCloud2/],
  ];
  for (const [change, pattern] of clouds) assert.throws(() => readPoints({ ...FOREIGN, ...change }), pattern);
  const points = [
    [[{ x: 1 }, { y: 1 }], {}, /x of point 1 must be one float32, but is undefined/],
    [[{ x: 1 }, { x: 1, y: 1 }], {}, /point 1 must have the fields of the first/],
    [[{ n: [1, 2] }, { n: [1] }], {}, /n of point 1 must be a list of 2/],
    [[{ ring: 256 }], { types: { ring: 'uint8' } }, /ring of point 0 must be one uint8, but is 256/],
    [[{ ring: 1 }], { types: { rnig: 'uint8' } }, /Did you mean 'ring'/],
    [[{ ring: 1 }], { types: { ring: 'short' } }, /types\.ring must be one of/],
    [[[1, 2]], {}, /point 0 must be an object of fields or \[x, y, z\]/],
    [[[1, 2, 3]], { width: 2 }, /do not fill rows of 2/],
  ];
  for (const [given, options, pattern] of points) assert.throws(() => createPointCloud(given, options), pattern);
});
