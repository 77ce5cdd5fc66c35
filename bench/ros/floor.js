// The least that rclnodejs allows: a raw subscription or publisher, with Foxglove's reader or writer.
// Usage: node floor.js receive|publish STREAM
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import rosmsg from '@foxglove/rosmsg';
import serialization from '@foxglove/rosmsg2-serialization';
import { Meter, STREAMS } from './messages.js';

const [direction, id] = process.argv.slice(2);
const { type, rate, build } = STREAMS[id];
const loaded = createRequire(import.meta.url)('rclnodejs');
const rclnodejs = loaded.default ?? loaded;

/** The definition of a type and of all that it uses, as one text. */
function definitionOf(root) {
  const texts = new Map();
  const add = (name) => {
    if (texts.has(name)) return;
    const [pkg, message] = name.split('/');
    const folders = process.env.AMENT_PREFIX_PATH.split(':').map((prefix) => join(prefix, 'share', pkg, 'msg'));
    const text = readFileSync(join(folders.find(existsSync), `${message}.msg`), 'utf8');
    texts.set(name, text);
    for (const [, used] of text.matchAll(/^\s*((?:\w+\/)?[A-Z]\w*)/gm)) {
      add(used.includes('/') ? used : `${pkg}/${used}`);
    }
  };
  add(root.replace('/msg/', '/'));
  const sections = [...texts].map(([name, text], index) => (index === 0 ? text : `MSG: ${name}\n${text}`));
  return rosmsg.parse(sections.join(`\n${'='.repeat(80)}\n`), { ros2: true });
}

await rclnodejs.init();
const node = new rclnodejs.Node('floor');
const [pkgName, subFolder, interfaceName] = type.split('/');
const typeClass = Object.assign(class {}, { type: () => ({ pkgName, subFolder, interfaceName }) });
const qos = new rclnodejs.QoS(1, 1000);
const meter = new Meter();

function count() {
  meter.count();
  if (!meter.result) return;
  setImmediate(() => {
    rclnodejs.shutdown();
    process.exit(0);
  });
}

if (direction === 'receive') {
  const reader = new serialization.MessageReader(definitionOf(type));
  node.createSubscription(typeClass, '/data', { isRaw: true, qos }, (bytes) => {
    reader.readMessage(bytes);
    count();
  });
  node.spin(100);
} else {
  const writer = new serialization.MessageWriter(definitionOf(type));
  const publisher = node.createPublisher(typeClass, '/data', { qos });
  const message = build();
  setInterval(() => {
    const bytes = writer.writeMessage(message);
    publisher.publish(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    count();
  }, 1000 / rate);
}
