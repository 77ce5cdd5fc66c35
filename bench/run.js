// Times each workload as a whole process, beside launch_testing where `launch_test` is on PATH.
// Usage: npm run bench -- [workload ids...] [--no-peer] [--no-scaling]
import { spawnSync } from 'node:child_process';
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { BAG_WORKLOADS, compareBags } from './bags/compare.js';
import { cell, heading, LAUNCHTEST, measure, quantile, row, runOnce, writeProject } from './measure.js';
import { compareWithRclpy, ROS_WORKLOADS } from './ros/compare.js';
import { LATENCY_FILES, WORKLOADS } from './workloads.js';

const { values: flags, positionals: ids } = parseArgs({
  allowPositionals: true,
  options: { 'no-peer': { type: 'boolean' }, 'no-scaling': { type: 'boolean' } },
});
const known = [...WORKLOADS.map(({ id }) => id), 'latency', ...ROS_WORKLOADS, ...BAG_WORKLOADS];
const unknown = ids.find((id) => !known.includes(id));
if (unknown) throw new Error(`There is no workload '${unknown}'. There are: ${known.join(', ')}.`);
const wanted = (id) => ids.length === 0 || ids.includes(id);

const hasPeer = !flags['no-peer'] && spawnSync('sh', ['-c', 'command -v launch_test']).status === 0;

function title(workload, factor = 1) {
  return workload.title((workload.size * factor).toLocaleString('en'));
}

/** Prints a workload's row, and gives launchtest's result. */
function compare(workload) {
  const scenario = workload.write(workload.size);
  const commands = [[...LAUNCHTEST, ...scenario.ours], hasPeer && scenario.peer, scenario.floor];
  const [ours, peer, floor] = measure(scenario, commands);
  const ratio = peer ? (ours.seconds / peer.seconds).toPrecision(2) : '-';
  row(title(workload), cell(ours), cell(peer), ratio, workload.target ?? '');
  if (floor) {
    const factor = (ours.seconds / floor.seconds).toFixed(2);
    row('The same producer piped to `grep`', `${factor} × ${floor.seconds.toPrecision(3)} s`, '', '', '');
  }
  return ours;
}

function scaleUp(workload, small) {
  const scenario = workload.write(workload.size * 10);
  const [large] = measure(scenario, [[...LAUNCHTEST, ...scenario.ours]]);
  const time = (large.seconds / small.seconds).toFixed(1);
  const memory = (large.mebibytes / small.mebibytes).toFixed(2);
  row(title(workload, 10), cell(large), `× ${time}`, `× ${memory}`);
}

function measureLatency() {
  const { output } = runOnce(LAUNCHTEST, writeProject(LATENCY_FILES));
  const delays = [...output.matchAll(/^delay (.*)/gm)].map(([, delay]) => Number(delay));
  const [median, worst] = [0.5, 0.99].map((share) => quantile(delays, share).toFixed(2));
  const figures = `median ${median} ms, 99th percentile ${worst} ms (n=${delays.length})`;
  console.log(`\nFrom a child's write to the waiting test's return: ${figures}`);
}

const machine = `${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}`;
console.log(hasPeer ? machine : `${machine}; launch_test is not run`);

const chosen = WORKLOADS.filter(({ id }) => wanted(id));
if (chosen.length > 0) heading('Workload', 'launchtest', 'launch_testing', 'Ratio', 'Target');
const results = new Map();
for (const workload of chosen) results.set(workload, compare(workload));

const scalable = flags['no-scaling'] ? [] : [...results].filter(([{ size }]) => size);
if (scalable.length > 0) heading('Ten times the size', 'launchtest', 'Time', 'Memory');
for (const [workload, small] of scalable) scaleUp(workload, small);

if (wanted('latency')) measureLatency();
compareWithRclpy(ROS_WORKLOADS.filter(wanted));

await compareBags(BAG_WORKLOADS.filter(wanted));
