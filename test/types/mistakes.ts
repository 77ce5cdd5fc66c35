// Checked by the compiler with the declarations of workspace.ts, never run.
// Each line that ends in a comment must be refused, with that text in the error. No other line may be.
import { CallService, expect, typedAction, typedService, typedTopic, WatchTopic, type RosHandle } from 'launchtest';

declare const ros: RosHandle;
const text = typedTopic('/text', 'bot/msg/Text');
const scan = typedTopic('/scan', 'bot/msg/Scan');
const add = typedService('/add', 'bot/srv/Add');
const drive = typedAction('/drive', 'bot/action/Drive');
const type = 'bot/msg/Twist';

typedTopic('/a', 'bot/msg/Twst'); // bot/msg/Twst
typedService('/a', 'bot/msg/Text'); // bot/srv/Add
await ros.watch('/a', { type: 'bot/msg/Twst' }); // Did you mean '"bot/msg/Twist"'
await ros.publish(add, {}); // "service"
await ros.publish(text, {}, { subscriber: 1 }); // subscriber

await ros.publish('/a', { lienar: { x: 1 } }, { type }); // lienar
await ros.publish('/a', { linear: { z: 1 } }, { type }); // 'z' does not exist
await ros.publish('/a', { linear: { x: '1' } }, { type }); // 'string' is not assignable
await ros.publish('/a', { linear: { x: 1n } }, { type }); // 'bigint' is not assignable
await ros.publish('/a', { any: 1 }, { type: 'bot/msg/Empty' }); // 'never'
await ros.publish(text, 'hello'); // hello
await ros.publish(scan, { header: { stamp: 'today' } }); // today
await ros.publish(scan, { age: 'now' }); // Duration
await ros.publish(scan, { names: new Uint8Array(1) }); // Uint8Array
await ros.publish(scan, { points: { x: 1 } }); // 'x' does not exist
await ros.publishPeriodically(text, { dta: 'a' }); // dta
await ros.publishPeriodically(text, (count) => ({ data: count })); // 'number' is not assignable
await ros.republish(scan, text, ({ status }) => ({ data: status })); // 'number' is not assignable

expect((await ros.assertMessagePublished(text)).dta).not.toBe(''); // 'dta' does not exist
expect((await ros.listenForMessages('/a', { type }))[0]!.linear.z).toBe(0); // 'z' does not exist
void (await ros.assertMessagePublished(scan)).data.subarray(1); // on type 'number[]'
void (await ros.assertMessagePublished(scan, { typedArrays: true })).ranges.push(1); // Float32Array
void ((await ros.assertMessagePublished(scan)).count + 1); // bigint
void (await ros.assertSynchronizedMessages([scan, text]))[1].status; // 'status' does not exist

await ros.assertMessagePublished(text, { matching: { dta: 'a' } }); // dta
await ros.assertMessagePublished(text, { matching: 'a' }); // 'string' is not assignable
await ros.assertMessagePublished(scan, { matching: { status: /a/ } }); // RegExp
await ros.assertMessagePublished(scan, { matching: { points: [{ z: 1 }] } }); // 'z' does not exist
await ros.assertMessagePublished(scan, { matching: { status: (status) => status.length } }); // 'length'
await ros.assertNoMessagePublished('/a', { type, matching: (twist) => twist.lienar }); // lienar
await ros.invariant('/a', ({ linear }) => linear.z < 1, { type }); // 'z' does not exist
await ros.assertSynchronizedMessages([scan, text], { matching: [{}, { dta: 'a' }] }); // dta

await ros.callService(add, { c: 1 }); // 'c' does not exist
void (await ros.callService('/add', {}, { type: 'bot/Add' })).total; // total
await ros.fakeService(add, { total: 1 }); // total
await ros.fakeService(add, ({ c }) => ({ sum: c })); // 'c' does not exist
await ros.fakeService(add, async () => ({ sum: 'many' })); // 'string' is not assignable
await (await ros.fakeService(add)).assertCalled({ matching: { c: 1 } }); // 'c' does not exist

await ros.sendActionGoal(drive, { meters: 1 }); // meters
await (await ros.sendActionGoal(drive)).assertFeedback({ matching: { lft: 1 } }); // lft
void (await ros.sendActionGoalAndWaitForResult(drive)).result.cod; // 'cod' does not exist
await ros.fakeActionServer(drive, (_goal, { feedback }) => feedback({ lft: 1 })); // lft
await ros.fakeActionServer(drive, () => ({ code: 'blocked' })); // 'string' is not assignable
await ros.fakeActionServer(drive, () => {}, { accept: (goal) => goal.meters }); // meters

void ros.constants('bot/msg/Scan').DIRTI; // DIRTI
void ros.constants('bot/msg/Text').OK; // 'OK' does not exist
ros.constants('bot/srv/Add'); // keyof Constants

new WatchTopic(text, { onMessage: ({ message }) => void message.dta }); // dta
new WatchTopic('/a', { type, matching: { lienar: {} } }); // lienar
new CallService(add, { c: 1 }); // 'c' does not exist
new CallService('/a', {}, { type: 'bot/srv/Add', onResponse: ({ total }) => total }); // total
