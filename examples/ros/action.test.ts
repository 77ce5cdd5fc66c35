// An action server: its result, its feedback, and a goal that is canceled.
import { activeSuite, expect, LaunchDescription, Node } from 'launchtest';

export function generateTestDescription() {
  return new LaunchDescription([
    new Node({
      package: 'action_tutorials_cpp',
      executable: 'fibonacci_action_server',
      ready: { action: 'fibonacci' },
    }),
  ]);
}

export const fibonacci = activeSuite((test) => {
  test('gives the sequence', async ({ ros }) => {
    const { result, feedback } = await ros.sendActionGoalAndWaitForResult('/fibonacci', {
      order: 2,
    });
    expect(result).toEqual({ sequence: [0, 1, 1] });
    expect(feedback).toEqual([{ partial_sequence: [0, 1, 1] }]);
  });

  test('stops when canceled', async ({ ros, procOutput }) => {
    const goal = await ros.sendActionGoal('/fibonacci', { order: 40 });
    await goal.assertFeedback();
    await goal.cancel();
    expect(await goal.result()).toMatchObject({ status: 'canceled' });
    await procOutput.assertWaitFor('Goal canceled');
  });
});
