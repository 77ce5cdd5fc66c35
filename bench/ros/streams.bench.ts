// Runs one side of one ROS workload. Each has the same other end, and the same isolation.
import { activeSuite, ExecuteProcess, LaunchDescription } from 'launchtest';
import { Meter, STREAMS } from './messages.js';

const peer = (...words) => ['python3', new URL('peer.py', import.meta.url), ...words];
const floor = (...words) => [process.execPath, new URL('floor.js', import.meta.url), ...words];

export function generateTestDescription({ testArgs: { stream, direction } }) {
  const cmd = peer(direction === 'receive' ? 'source' : 'sink', stream);
  return new LaunchDescription([new ExecuteProcess({ name: 'other-end', cmd })]);
}

export const measure = activeSuite((test) => {
  test('launchtest', async ({ ros, testArgs: { stream, direction } }) => {
    const { type, rate, build } = STREAMS[stream];
    const meter = new Meter();
    if (direction === 'receive') {
      while (!meter.result) meter.count(await ros.assertMessagePublished('/data', { type }));
      return;
    }
    const message = build();
    await ros.waitForTopic('/data', { subscribers: 1 });
    await new Promise((resolve) => {
      const next = () => {
        meter.count();
        if (meter.result) resolve();
        return message;
      };
      ros.publishPeriodically('/data', next, { type, rate });
    });
  });

  for (const [name, command] of Object.entries({ rclpy: peer, floor })) {
    test(name, async ({ launch, procOutput, testArgs: { stream, direction } }) => {
      await launch.start(new ExecuteProcess({ name, cmd: command(direction, stream) }));
      const [line] = await procOutput.assertWaitFor(/^RESULT .*/, { process: name, timeout: 50 });
      console.log(line);
    });
  }

  test('idle', async ({ ros }) => {
    await ros.watch('/silent', { type: 'std_msgs/msg/Bool' });
    const before = process.cpuUsage();
    await ros.listenForMessages('/silent', { timeSpan: 10 });
    const { user, system } = process.cpuUsage(before);
    console.log(`RESULT ${JSON.stringify({ percent: (user + system) / 1e5 })}`);
  });
});
