// Two components in one process, and a third that a test loads.
import {
  activeSuite,
  ComposableNode,
  ComposableNodeContainer,
  expect,
  LaunchDescription,
  LoadComposableNodes,
} from 'launchtest';

const extraArguments = [{ use_intra_process_comms: true }];

const container = new ComposableNodeContainer({
  package: 'rclcpp_components',
  executable: 'component_container',
  name: 'container',
  composableNodeDescriptions: [
    new ComposableNode({
      package: 'composition',
      plugin: 'composition::Talker',
      name: 'talker',
      extraArguments,
    }),
    new ComposableNode({
      package: 'composition',
      plugin: 'composition::Listener',
      name: 'listener',
      extraArguments,
    }),
  ],
});

export function generateTestDescription() {
  return new LaunchDescription([container]);
}

export const composed = activeSuite((test) => {
  test('the listener hears the talker', async ({ procOutput }) => {
    await procOutput.assertWaitFor(/I heard: \[Hello World: \d+\]/, { process: container });
  });

  test('a server can be added', async ({ ros, launch }) => {
    const server = new ComposableNode({
      package: 'composition',
      plugin: 'composition::Server',
      namespace: 'math',
    });
    await launch.start(
      new LoadComposableNodes({ targetContainer: container, composableNodeDescriptions: [server] }),
    );
    expect(await ros.callService('/math/add_two_ints', { a: 1, b: 2 })).toEqual({ sum: 3 });
  });
});
