// Both ends of a service: a real server that the test calls, and a real client that calls a fake.
import { activeSuite, expect, LaunchDescription, Node } from 'launchtest';

export function generateTestDescription() {
  return new LaunchDescription([
    new Node({
      package: 'demo_nodes_cpp',
      executable: 'add_two_ints_server',
      ready: { service: 'add_two_ints' },
    }),
  ]);
}

export const adding = activeSuite((test) => {
  test('the server adds', async ({ ros }) => {
    expect(await ros.callService('/add_two_ints', { a: 2, b: 40 })).toEqual({ sum: 42 });
  });

  test('the client prints what it is told', async ({ ros, launch, procOutput }) => {
    const fake = await ros.fakeService(
      '/faked/add_two_ints',
      { sum: -1 },
      { type: 'example_interfaces/srv/AddTwoInts' },
    );
    await launch.start(
      new Node({
        package: 'demo_nodes_cpp',
        executable: 'add_two_ints_client',
        namespace: 'faked',
      }),
    );
    expect(await fake.assertCalled()).toEqual({ a: 2, b: 3 });
    await procOutput.assertWaitFor('Result of add_two_ints: -1');
  });
});
