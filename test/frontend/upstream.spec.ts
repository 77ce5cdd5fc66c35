// upstream-starts.json records how ROS's launch 3.7.1 starts the stand-ins for each file in files/, and
// how 3.10.0 does for those called newer.*.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { starts } from './stand-ins.js';

const expected = JSON.parse(readFileSync(new URL('upstream-starts.json', import.meta.url), 'utf8'));

for (const [file, processes] of Object.entries(expected)) {
  test(`${file} gives the command lines, environments and parameters that ROS gives`, async () => {
    assert.deepEqual(await starts(`new IncludeLaunchDescription('${file}')`), processes);
  });
}
