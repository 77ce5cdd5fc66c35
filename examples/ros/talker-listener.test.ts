// A C++ talker and a Python listener, each tested through its topic.
import {
  activeSuite,
  assertExitCodes,
  expect,
  LaunchDescription,
  Node,
  postShutdownSuite,
} from 'launchtest';

const talker = new Node({
  package: 'demo_nodes_cpp',
  executable: 'talker',
  ready: { topic: '/chatter' },
});
const listener = new Node({
  package: 'demo_nodes_py',
  executable: 'listener',
  remappings: { chatter: 'heard' },
  ready: { node: 'listener' },
});

export function generateTestDescription() {
  return new LaunchDescription([talker, listener]);
}

export const running = activeSuite((test) => {
  test('the talker counts', async ({ ros }) => {
    const message = await ros.assertMessagePublished('/chatter');
    expect(message).toEqual({ data: expect.stringMatching(/^Hello World: \d+$/) });
  });

  test('the listener hears the very first message', async ({ ros, procOutput }) => {
    await ros.publish('/heard', { data: 'only once' });
    await procOutput.assertWaitFor('I heard: [only once]', { process: listener });
  });

  test('the listener hears the talker through a filter', async ({ ros, procOutput }) => {
    await ros.republish<{ data: string }>('/chatter', '/heard', ({ data }) => ({
      data: data.toUpperCase(),
    }));
    await procOutput.assertWaitFor('I heard: [HELLO WORLD', { process: listener });
  });
});

export const stopped = postShutdownSuite((test) => {
  test('the talker exits cleanly', ({ procInfo }) =>
    assertExitCodes(procInfo, { process: talker }));
});
