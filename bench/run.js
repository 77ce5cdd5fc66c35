// Times each workload as a whole process, beside the launch_testing of each ROS that is there.
// Usage: npm run bench -- [workload ids...] [--no-peer] [--no-scaling]
import { spawnSync } from 'node:child_process';
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { BAG_WORKLOADS, compareReading, compareReplay, REPLAY_WORKLOADS } from './bags/compare.js';
import { enter, findEnvironments, prepareTestNode } from './distributions.js';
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

function title(workload, factor = 1) {
  return workload.title((workload.size * factor).toLocaleString('en'));
}

function compare(workload) {
  const hasPeer = !flags['no-peer'] && spawnSync('sh', ['-c', 'command -v launch_test']).status === 0;
  const scenario = workload.write(workload.size);
  const commands = [[...LAUNCHTEST, ...scenario.ours], hasPeer && scenario.peer, scenario.floor];
  const [ours, peer, floor] = measure(scenario, commands);
  const { floorTitle } = scenario;
  return {
    ours,
    peer,
    floor,
    floorTitle,
    ratio: peer && ours.seconds / peer.seconds,
    ros: process.env.ROS_DISTRO ?? '-',
  };
}

/** Prints the result that flatters launchtest least, and beside it the ratios of the others. */
function printRow(workload, results) {
  const [{ ours, peer, floor, floorTitle, ratio, ros }, ...others] = results.toSorted(
    (a, b) => (b.ratio ?? 0) - (a.ratio ?? 0),
  );
  const elsewhere = others.map((other) => `${other.ratio?.toPrecision(2) ?? '-'} on ${other.ros}`).join(', ');
  row(title(workload), cell(ours), cell(peer), ratio?.toPrecision(2) ?? '-', ros, elsewhere, workload.target ?? '');
  if (!floor) return;
  const factor = (ours.seconds / floor.seconds).toFixed(2);
  row(floorTitle, `${factor} × ${floor.seconds.toPrecision(3)} s`, '', '', '', '', '');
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

/** Runs all that depends on the distribution. The results of `WORKLOADS` are added to those of the earlier ones. */
async function runUnder(environment, results) {
  enter(environment);
  const { ROS_DISTRO, RMW_IMPLEMENTATION = 'its default middleware' } = environment;
  const chosen = WORKLOADS.filter(({ id, needsRos }) => wanted(id) && (ROS_DISTRO || !needsRos));
  const talksToNodes = chosen.some(({ needsRos }) => needsRos) || [...ROS_WORKLOADS, ...REPLAY_WORKLOADS].some(wanted);
  if (ROS_DISTRO && talksToNodes) prepareTestNode();
  for (const workload of chosen) results.set(workload, [...(results.get(workload) ?? []), compare(workload)]);
  if (!ROS_DISTRO) return console.log('\nThere is no ROS, so its workloads are not run.');
  console.log(`\nROS ${ROS_DISTRO} with ${RMW_IMPLEMENTATION}`);
  compareWithRclpy(ROS_WORKLOADS.filter(wanted));
  await compareReplay(REPLAY_WORKLOADS.filter(wanted));
}

console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}`);
const results = new Map();
for (const environment of findEnvironments()) await runUnder(environment, results);

if (results.size > 0) heading('Workload', 'launchtest', 'launch_testing', 'Ratio', 'On', 'Elsewhere', 'Target');
for (const [workload, each] of results) printRow(workload, each);

const scalable = flags['no-scaling'] ? [] : [...results].filter(([{ size }]) => size);
if (scalable.length > 0) heading('Ten times the size', 'launchtest', 'Time', 'Memory');
for (const [workload, each] of scalable) scaleUp(workload, each.at(-1).ours);

if (wanted('latency')) measureLatency();
if (wanted('read-bag')) await compareReading();
