// Goes through a bag without decoding it, and prints how many messages that were and how long it took.
// Usage: node read.js launchtest|mcap PATH
import { open } from 'node:fs/promises';

async function openBare(path) {
  const { McapIndexedReader } = await import('@mcap/core');
  const { FileHandleReadable } = await import('@mcap/nodejs');
  const reader = await McapIndexedReader.Initialize({ readable: new FileHandleReadable(await open(path)) });
  return reader.readMessages();
}

const [side, path] = process.argv.slice(2);
const launchtest = side === 'launchtest' && (await import('../../dist/index.js'));
const startedAt = performance.now();
let count = 0;
for await (const message of launchtest ? launchtest.readBag(path) : await openBare(path)) if (message) count++;
console.log(count, (performance.now() - startedAt) / 1000);
