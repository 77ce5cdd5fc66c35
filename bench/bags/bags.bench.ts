import { activeSuite, expect, LaunchDescription, Node, readBag } from 'launchtest';

const FRAMES = 600;

export const generateTestDescription = ({ testArgs }) =>
  new LaunchDescription([new Node({ executable: testArgs.nodes })]);

async function framesIn(path: string) {
  const frames = [];
  for await (const { time, message } of readBag(path)) frames.push({ time, number: Number(message.header.frame_id) });
  return frames;
}

export const measure = activeSuite((test) => {
  test('lockstep', async ({ ros, testArgs }) => {
    const recording = await ros.record('/out');
    await ros.playBag(testArgs.bag, { lockstep: '/out' });
    let answers = 0;
    for await (const { topic } of readBag(await recording.stop())) answers += Number(topic === '/out');
    expect(answers).toBe(Number(testArgs.count));
  });

  test('camera', async ({ ros, procOutput }) => {
    const recording = await ros.record('/image');
    const before = process.cpuUsage();
    await ros.publish('/frames', { data: FRAMES });
    await procOutput.assertWaitFor('The last frame is out.', { timeout: 50 });
    const path = await recording.stop();
    const { user, system } = process.cpuUsage(before);
    const mebibytes = process.resourceUsage().maxRSS / 1024;
    const frames = await framesIn(path);
    const rate = (frames.length - 1) / (frames.at(-1).time - frames[0].time);
    const lost = FRAMES - new Set(frames.map(({ number }) => number)).size;
    const milliseconds = (user + system) / 1000 / FRAMES;
    console.log('RESULT', JSON.stringify({ frames: FRAMES, lost, rate, milliseconds, mebibytes }));
  });
});
