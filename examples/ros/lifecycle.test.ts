// A managed node that the launch activates, and that a test then takes through its states.
import { activeSuite, expect, LaunchDescription, LifecycleNode } from 'launchtest';

const talker = new LifecycleNode({
  package: 'lifecycle',
  executable: 'lifecycle_talker',
  name: 'talker',
  autostart: true,
});

export function generateTestDescription() {
  return new LaunchDescription([talker]);
}

export const managed = activeSuite((test) => {
  test('talks once it is active', async ({ ros }) => {
    expect(await ros.getState(talker)).toBe('active');
    await ros.assertMessagePublished('/lifecycle_chatter', { matching: { data: /HelloWorld/ } });
  });

  test('is silent while inactive', async ({ ros }) => {
    await ros.changeState(talker, 'deactivate');
    await ros.assertNoMessagePublished('/lifecycle_chatter', { timeSpan: 1.2 });
  });
});
