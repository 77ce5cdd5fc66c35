// Checked by the compiler, never run. It must compile with the declarations of workspace.ts, and without any.
import {
  CallService,
  createImage,
  expect,
  LaunchConfiguration,
  messageFromFile,
  Node,
  typedAction,
  typedService,
  typedTopic,
  WatchTopic,
  type Fake,
  type Goal,
  type Message,
  type MessageInput,
  type MessageOf,
  type MessagePattern,
  type RosHandle,
} from 'launchtest';

declare const ros: RosHandle;
const cmdVel = typedTopic('/cmd_vel', 'bot/msg/Twist');
const scan = typedTopic('/scan', 'bot/Scan');
const add = typedService('/add', 'bot/srv/Add');
const drive = typedAction('/drive', 'bot/action/Drive');

export async function writing(type: string, name: string) {
  await ros.publish(cmdVel);
  await ros.publish(cmdVel, { linear: { x: 1 } }, { subscribers: 2 });
  await ros.publish('/cmd_vel', { angular: {} }, { type: 'bot/msg/Twist' });
  await ros.publish(scan, { header: { stamp: 'now' }, count: 2n ** 60n, data: Buffer.alloc(3), ranges: [1, 2] });
  await ros.publish(scan, { ids: BigInt64Array.of(1n), ranges: new Float32Array(2), points: [{ x: 1 }] } as const);
  await ros.publish(scan, await ros.assertMessagePublished(scan, { typedArrays: true }));
  await ros.publish('/odd', { name: 'a' }, { type: 'bot/msg/Odd' });
  await ros.publish('/empty', {}, { type: 'bot/msg/Empty' });
  await ros.publish('/any', { what: 'ever' }, { type });
  await ros.publish('/any', { what: 'ever' }, { type: `bot/msg/${name}` });
  await ros.publish('/any', { data: 'x' }, { type: 'bot::msg::Text' });
  const stamped: MessageInput<'bot/msg/Scan'> = { header: { stamp: 'now' } };
  await ros.publishPeriodically(scan, stamped, { rate: 5 });
  await ros.publishPeriodically(scan, (count) => ({ header: { stamp: 'now' }, count }));
  await ros.publishPeriodically('/scan', () => ({ header: { stamp: 'now' } }), { type: 'bot/msg/Scan' });
  await ros.republish(scan, '/copy');
  await ros.republish(scan, cmdVel, async ({ valid, status }) => (valid ? { linear: { x: status } } : undefined));
  await ros.republish('/a', '/b', (twist) => ({ data: twist.linear.x.toFixed() }), {
    type: 'bot/msg/Twist',
    outputType: 'bot/msg/Text',
  });
}

export async function building() {
  const camera = typedTopic('/camera', 'bot/msg/Image');
  const image = createImage({ width: 2, height: 2 });
  await ros.publish(camera, createImage({ width: 2, height: 2, header: { stamp: 'now' } }));
  await ros.publishPeriodically(camera, () => image);
  await ros.publish(scan, messageFromFile('scan.yaml'));
  await ros.assertMessagePublished(scan, { matching: messageFromFile('scan.yaml') });
  await ros.listenForMessages(scan, { matching: messageFromFile('scan.yaml'), typedArrays: true });
  expect(await ros.assertMessagePublished(camera, { matching: { data: image.data } })).toMatchImage(image);
  expect(await ros.assertMessagePublished(camera, { typedArrays: true })).toMatchImage(image);
}

export async function reading() {
  const speedOf = ({ linear }: MessageOf<'bot/msg/Twist'>) => Math.hypot(linear.x, linear.y);
  await ros.watch(scan, { capacity: 5 });
  await ros.waitForTopic(scan);
  ros.clearMessages(scan);
  expect(speedOf(await ros.assertMessagePublished(cmdVel))).toBe(1);
  const { OK, DIRTY, FRAME } = ros.constants('bot/msg/Scan');
  const last = await ros.assertMessagePublished(scan, {
    matching: {
      header: { frame_id: /laser/, stamp: { sec: (sec) => sec > 0 } },
      status: OK,
      count: 5,
      ranges: [expect.closeTo(1), 2],
      data: Uint8Array.of(1),
      names: (names) => names.includes(FRAME),
      points: [{ x: (x) => x > 0 }, expect.anything()],
    },
  });
  expect([OK, DIRTY].includes(last.status) && last.count > 3).toBe(true);
  await ros.assertMessagesPublished('/text', 2, { type: 'bot/msg/Text', matching: ({ data }) => data.length > 1 });
  await ros.assertNoMessagePublished(cmdVel, { matching: (twist) => twist.linear.x > 1, timeSpan: 1 });
  await ros.invariant('/cmd_vel', ({ linear }) => linear.x < 1, { type: 'bot/msg/Twist' });
  await ros.invariant(scan, ({ data }) => data.subarray(1).length > 0, { typedArrays: true });
  await ros.invariant(scan, { valid: true });
  const [twist, other] = await ros.assertSynchronizedMessages([cmdVel, '/other'], {
    matching: [{ linear: { x: (x) => x > 0 } }, (message) => message.any],
  });
  await ros.assertSynchronizedMessages([cmdVel, scan], { matching: ([a, b]) => a.linear.x > b.status });
  expect(twist.linear.x + other.any.thing).toBe(1);
  await ros.sendTransform(await ros.lookupTransform('map', 'base', { time: last.header.stamp }));
  await ros.publish(scan, { header: { stamp: ros.now() } });
  const unknown = await ros.assertMessagePublished('/unknown', { matching: { deep: { x: (x) => x > 1 } } });
  expect(unknown.deep.x + 1).toBe(3);
}

export async function serving() {
  expect((await ros.callService(add, { a: 1 })).sum + 1).toBe(ros.constants('bot/srv/Add_Response').OVERFLOW);
  await ros.fakeService(add, { sum: 1 });
  await ros.fakeService(add, () => {});
  const fake = await ros.fakeService('/add', async ({ a, b }) => ({ sum: a + b, header: { stamp: 'now' } }), {
    type: 'bot/srv/Add',
  });
  expect((await fake.assertCalled({ matching: { a: (a) => a > 0 } })).b.toFixed()).toBe('1');
  const server = await ros.fakeActionServer(
    '/drive',
    ({ metres }, { feedback }) => {
      feedback({ left: metres / 2 });
      return { code: ros.constants('bot/action/Drive_Result').BLOCKED };
    },
    { type: 'bot/action/Drive', accept: ({ metres }) => metres > 0 },
  );
  const goal = await ros.sendActionGoal(drive, { metres: 1 });
  expect((await goal.assertFeedback({ matching: ({ left }) => left < 1 })).left.toFixed()).toBe('0');
  const { result, feedback } = await ros.sendActionGoalAndWaitForResult(drive, {}, { status: 'aborted' });
  expect(feedback.map(({ left }) => left + result.code)).toEqual([]);
  const kept: [Fake, Fake<MessageOf<'bot/action/Drive_Goal'>>, Goal] = [fake, server, goal];
  return kept;
}

export const describing = [
  new WatchTopic(scan, { matching: { valid: true }, onMessage: ({ message }) => void message.status.toFixed() }),
  new WatchTopic([new LaunchConfiguration('robot'), '/text'], { type: 'bot/msg/Text', matching: { data: /a/ } }),
  new CallService(add, { a: new LaunchConfiguration('a') }, { onResponse: ({ sum }) => void sum.toFixed() }),
  new Node({
    executable: 'x',
    remappings: [['scan', scan]],
    ready: { topic: scan, matching: { valid: true } satisfies MessagePattern<'bot/msg/Scan'> },
  }),
  new Node({ executable: 'x', ready: { topic: '/scan', matching: ({ status }) => status > 0 } }),
];

/** As tests were written before there were declarations. */
export async function ownTypes(pattern: Message, options: { type?: string; timeout: number }) {
  interface Own {
    own: number;
  }
  const type = 'bot/msg/Text';
  const read: Own[] = [
    await ros.assertMessagePublished<Own>('/a', { type, typedArrays: true, matching: { other: 1 } }),
    await ros.assertMessagePublished('/a', options),
    (await ros.assertMessagePublished('/a', { matching: pattern })) as unknown as Own,
    ...(await ros.assertMessagesPublished<Own>('/a', 2, { matching: ({ own }) => own > 0 })),
    ...(await ros.listenForMessages('/a', { matching: (message: Own) => message.own > 0 })),
    await ros.callService<Own>('/a', 5, { type: 'bot/srv/Add' }),
    (await ros.sendActionGoalAndWaitForResult<Own, Own>('/a')).result,
    await (await ros.sendActionGoal<Own, Own>('/a')).assertFeedback({ matching: pattern }),
    ...(await ros.fakeService<Own>('/a', ({ own }) => own)).requests,
    ...(await ros.fakeActionServer<Own>('/a', ({ own }) => ({ own }), { accept: ({ own }) => own })).requests,
  ];
  await ros.publish('adapted', 0.5);
  await ros.publishPeriodically('adapted', 0.5);
  await ros.fakeService('/a', pattern);
  await ros.assertMessagePublished<number>('adapted', { matching: (speed) => speed > 0.4 });
  await ros.assertNoMessagePublished<Own>('/a', { matching: /text/ });
  await ros.invariant<Own>('/a', ({ own }) => own > 0, { type });
  await ros.republish<Own>('/a', '/b', ({ own }) => own, { type, outputType: type });
  return [read, new WatchTopic('/a', { matching: (message: Message) => message.own }), new CallService('/a', pattern)];
}
