// The workloads with bags: reading beside the bare library, and replaying and recording with a C++ node.
import { execFileSync, spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { McapWriter } from '@mcap/core';
import { FileHandleWritable } from '@mcap/nodejs';
import { cell, heading, LAUNCHTEST, measure, quantile, row, runOnce, writeProject } from '../measure.js';

const IMU = { type: 'sensor_msgs/msg/Imu', bytes: 316, hertz: 100 };
const IMAGE = { type: 'sensor_msgs/msg/Image', bytes: 1280 * 720 * 3, hertz: 30 };
const READ_BAGS = [
  { title: '500,000 `Imu` messages', count: 500_000, ...IMU },
  { title: '2 GiB of images', count: 777, ...IMAGE },
];
const READ_ROUNDS = 5;
const REPLAYED = 60 * IMU.hertz;

const here = (name) => join(import.meta.dirname, name);

/** Every field of its messages is 0. It has no definitions, as a bag of Humble has none. */
async function writeBag({ type, bytes, hertz, count }) {
  const path = join(writeProject({}), 'bag.mcap');
  const file = await open(path, 'w');
  const writer = new McapWriter({ writable: new FileHandleWritable(file) });
  await writer.start({ profile: 'ros2', library: 'bench' });
  const schemaId = await writer.registerSchema({ name: type, encoding: '', data: new Uint8Array() });
  const channelId = await writer.registerChannel({
    topic: '/in',
    schemaId,
    messageEncoding: 'cdr',
    metadata: new Map(),
  });
  const data = new Uint8Array(bytes);
  // The header says little-endian, and the frame's name is one NUL long.
  data[1] = 1;
  data[12] = 1;
  for (let sequence = 0; sequence < count; sequence++) {
    const time = BigInt(Math.round((1 + sequence / hertz) * 1e9));
    await writer.addMessage({ channelId, sequence, logTime: time, publishTime: time, data });
  }
  await writer.end();
  await file.close();
  return path;
}

function readOnce(side, path, count) {
  const check = (output) => output.startsWith(`${count} `);
  const { output, mebibytes } = runOnce([process.execPath, here('read.js'), side, path], writeProject({}), { check });
  return { seconds: Number(output.split(' ')[1]), mebibytes };
}

function summarize(samples) {
  const times = samples.map(({ seconds }) => seconds);
  const peaks = samples.map(({ mebibytes }) => mebibytes);
  return { seconds: quantile(times, 0.5), mebibytes: Math.max(...peaks), runs: samples.length };
}

export async function compareReading() {
  heading('Read, not decoded', 'launchtest', '@mcap', 'Ratio', 'Target');
  for (const bag of READ_BAGS) {
    const path = await writeBag(bag);
    const round = () => ['launchtest', 'mcap'].map((side) => readOnce(side, path, bag.count));
    const rounds = Array.from({ length: READ_ROUNDS }, round);
    const [ours, bare] = [0, 1].map((side) => summarize(rounds.map((each) => each[side])));
    row(bag.title, cell(ours), cell(bare), (ours.seconds / bare.seconds).toPrecision(2), '1.5, 256 MiB');
    rmSync(path);
  }
}

function buildNodes() {
  const folder = writeProject({});
  execFileSync('cmake', ['-S', here('.'), '-B', folder, '-DCMAKE_BUILD_TYPE=Release'], { stdio: 'pipe' });
  execFileSync('cmake', ['--build', folder], { stdio: 'pipe' });
  return join(folder, 'nodes');
}

function benchTest(name, nodes) {
  return [...LAUNCHTEST, `${here('bags.bench.ts')}::measure::${name}`, `nodes:=${nodes}`];
}

async function compareLockstep(nodes) {
  const bag = await writeBag({ ...IMU, count: REPLAYED });
  const hasPeer = spawnSync('ros2', ['bag', 'play', '--help']).status === 0;
  const beside = '"$1" & ros2 bag play -s mcap "$2" </dev/null; played=$?; kill $!; exit $played';
  const commands = [
    [...benchTest('lockstep', nodes), `bag:=${bag}`, `count:=${REPLAYED}`],
    hasPeer && ['sh', '-c', beside, 'sh', nodes, bag],
  ];
  const [ours, peer] = measure({ files: {} }, commands);
  heading('Whole run', 'launchtest', '`ros2 bag play`', 'Ratio', 'Target');
  const ratio = peer ? (ours.seconds / peer.seconds).toPrecision(2) : '-';
  row('60 s at 100 Hz through a C++ relay', cell(ours), cell(peer), ratio, 0.1);
}

function measureRecording(nodes, condition = '', variables = []) {
  const folder = writeProject({});
  const { output } = runOnce(['env', ...variables, ...benchTest('camera', nodes)], folder);
  rmSync(folder, { recursive: true });
  const { frames, lost, rate, milliseconds, mebibytes } = JSON.parse(/RESULT (.*)/.exec(output)[1]);
  const cost = `${milliseconds.toPrecision(3)} ms of CPU time each, ${Math.round(mebibytes)} MiB`;
  console.log(`\nRecording ${frames} frames of 720p${condition}: ${lost} lost, at ${rate.toPrecision(3)} Hz, ${cost}.`);
}

export const REPLAY_WORKLOADS = ['lockstep', 'record'];
export const BAG_WORKLOADS = ['read-bag', ...REPLAY_WORKLOADS];

export async function compareReplay(ids) {
  if (ids.length === 0) return;
  const nodes = buildNodes();
  if (ids.includes('lockstep')) await compareLockstep(nodes);
  if (!ids.includes('record')) return;
  measureRecording(nodes);
  if (!/fastrtps/.test(process.env.RMW_IMPLEMENTATION ?? 'fastrtps')) return;
  const profile = here('../../examples/ros/large-messages.xml');
  measureRecording(nodes, ' with a large segment', [`FASTRTPS_DEFAULT_PROFILES_FILE=${profile}`]);
}
