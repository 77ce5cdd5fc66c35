// The ROS workloads: launchtest beside rclpy, and beside the floor, which is rclnodejs with nothing of ours on it.
import { join } from 'node:path';
import { cell, heading, LAUNCHTEST, measure, quantile, row, runOnce, writeProject } from '../measure.js';
import { STREAMS } from './messages.js';

export const ROS_WORKLOADS = [...Object.keys(STREAMS), 'calls', 'idle'];

const SIDES = ['launchtest', 'rclpy', 'floor'];
const ROUNDS = 3;
const CALLS = 1000;

const here = (name) => join(import.meta.dirname, name);

function runSide(side, stream, direction) {
  const words = [`${here('streams.bench.ts')}::measure::${side}`, `stream:=${stream}`, `direction:=${direction}`];
  const { output } = runOnce([...LAUNCHTEST, ...words], writeProject({}));
  return JSON.parse(/RESULT (.*)/.exec(output)[1]);
}

function medians(samples) {
  const median = (name) =>
    quantile(
      samples.map((sample) => sample[name]),
      0.5,
    );
  return Object.fromEntries(Object.keys(samples[0]).map((name) => [name, median(name)]));
}

function streamCell({ milliseconds, rate, mebibytes }) {
  return `${milliseconds.toPrecision(3)} ms, ${Math.round(rate)} Hz, ${Math.round(mebibytes)} MiB`;
}

function compareStream(stream, direction) {
  const rounds = Array.from({ length: ROUNDS }, () => SIDES.map((side) => runSide(side, stream, direction)));
  const [ours, ...others] = SIDES.map((_side, index) => medians(rounds.map((round) => round[index])));
  const ratios = others.map(({ milliseconds }) => (ours.milliseconds / milliseconds).toPrecision(2));
  row(STREAMS[stream].title, ...[ours, ...others].map(streamCell), ...ratios, STREAMS[stream].targets);
}

function compareCalls() {
  const commands = [
    [...LAUNCHTEST, here('calls.bench.ts'), `count:=${CALLS}`],
    ['python3', here('peer.py'), 'call', String(CALLS)],
  ];
  const [ours, peer] = measure({ files: {} }, commands);
  heading('Whole run', 'launchtest', 'rclpy', 'Ratio', 'Target');
  const ratio = (ours.seconds / peer.seconds).toPrecision(2);
  row(`${CALLS.toLocaleString('en')} service calls in turn`, cell(ours), cell(peer), ratio, 1);
}

export function compareWithRclpy(ids) {
  const streams = ids.filter((id) => id in STREAMS);
  for (const direction of streams.length > 0 ? ['receive', 'publish'] : []) {
    heading(`CPU time to ${direction} one`, 'launchtest', 'rclpy', 'Floor', '× rclpy', '× floor', 'Target');
    for (const stream of streams) compareStream(stream, direction);
  }
  if (ids.includes('calls')) compareCalls();
  if (ids.includes('idle')) {
    const { percent } = runSide('idle', 'imu', 'publish');
    console.log(`\nA test node that waits on a silent topic uses ${percent.toPrecision(2)}% of a core.`);
  }
}
