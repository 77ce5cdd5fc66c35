import { test } from 'node:test';
import { Project, testFile } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { workspaceFiles } from '../support/workspace.js';
import { demo } from './support.js';

// The compiled code of a type knows where its fields are, and not their names. So an overlay can rename them.
const RENAMED = workspaceFiles('overlay', {
  'example_interfaces/srv/AddTwoInts': `
    struct AddTwoInts_Request { int64 constructor, serialize; };
    struct AddTwoInts_Response { int64 freeze; };`,
  'example_interfaces/action/Fibonacci': `
    struct Fibonacci_Goal { int32 copy; };
    struct Fibonacci_Result { sequence<int32> toString; };
    struct Fibonacci_Feedback { sequence<int32> ref; };`,
  'rcl_interfaces/srv/SetParametersAtomically': `
    struct SetParametersAtomically_Request { sequence<rcl_interfaces::msg::Parameter> size; };
    struct SetParametersAtomically_Response { rcl_interfaces::msg::SetParametersResult then; };`,
  'rcl_interfaces/msg/Parameter': 'struct Parameter { string inspect; rcl_interfaces::msg::ParameterValue type; };',
  'rcl_interfaces/msg/SetParametersResult': 'struct SetParametersResult { boolean valueOf; string deserialize; };',
  'rcl_interfaces/msg/ParameterValue': `struct ParameterValue {
    char toJSON; boolean hasMember; int64 refObject; double toObject; string toPlainObject; sequence<octet> data;
    sequence<boolean> length; sequence<int64> hasOwnProperty; sequence<double> capacity; sequence<string> toRawROS; };`,
  'rcl_interfaces/srv/GetParameterTypes': `
    struct GetParameterTypes_Request { sequence<string> names; };
    struct GetParameterTypes_Response { sequence<uint8> types; };`,
});

const TESTS = `
  test('a real server', async ({ ros }) => {
    expect(await ros.callService('/add_two_ints', { constructor: 1, serialize: 2 })).toEqual({ freeze: 3 });
    expect(await ros.callService('/add_two_ints', { serialize: 2 })).toEqual({ freeze: 2 });
  });
  test('nested, and in lists', async ({ ros }) => {
    const type = 'rcl_interfaces/srv/SetParametersAtomically';
    const value = { toJSON: 200, hasMember: true, refObject: 5, toObject: 0.5, toPlainObject: 'ü', data: [255],
      length: [true], hasOwnProperty: [1, -(2n ** 62n)], capacity: [1.5], toRawROS: ['a'] };
    const [request, response] = [{ size: [{ inspect: 'x', type: value }] }, { then: { valueOf: true, deserialize: 'y' } }];
    const fake = await ros.fakeService('/odd', response, { type });
    assert.deepEqual(await ros.callService('/odd', request, { type }), response);
    assert.deepEqual(fake.requests, [request]);
  });
  test('an action', async ({ ros }) => {
    const type = 'example_interfaces/action/Fibonacci';
    let finish;
    const finished = new Promise((resolve) => (finish = resolve));
    await ros.fakeActionServer('/count', async ({ copy }, { feedback }) => {
      const timer = setInterval(() => feedback({ ref: [copy] }), 20);
      await finished.finally(() => clearInterval(timer));
      return { toString: [copy, copy] };
    }, { type });
    const goal = await ros.sendActionGoal('/count', { copy: 4 }, { type });
    assert.deepEqual(await goal.assertFeedback(), { ref: [4] });
    finish();
    assert.deepEqual((await goal.result()).result, { toString: [4, 4] });
  });`;

test("services and actions take fields that are named as rclnodejs's own methods are", needsRos(), async () => {
  const project = new Project({ ...RENAMED, 'a.test.ts': testFile(demo('add_two_ints_server'), TESTS) });
  const env = { AMENT_PREFIX_PATH: `${project.path('overlay')}:${process.env.AMENT_PREFIX_PATH}` };
  await project.run(0, ['a.test.ts'], { env });
});
