// Messages and listings show the names of classes, and the bundler renames some.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as api from '../../dist/index.js';
import { Project } from '../support/project.js';

test('each class of the API has a name under which it is exported', () => {
  const classes = Object.values(api).filter((value) => /^class\b/.test(String(value)));
  assert.ok(classes.includes(api.EventHandler));
  const misnamed = classes.filter((each) => api[each.name] !== each).map(({ name }) => name);
  assert.deepEqual(misnamed, []);
});

test("a launch file's tags are listed under the names of their actions", async () => {
  const project = new Project({
    'a.launch.xml': `<launch>
      <group/><timer period="1"/><ros_timer period="1"/><for_each values="{a: 1}"/>
    </launch>`,
  });
  const { stdout } = await project.run(0, ['--print-launch', '--json', 'a.launch.xml']);
  const names = [...stdout.matchAll(/"action": ?"(\w+)"/g)].map(([, name]) => name);
  for (const name of ['GroupAction', 'TimerAction', 'ROSTimer', 'ForEach']) assert.ok(names.includes(name), stdout);
});
