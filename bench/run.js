// Times each workload as a whole process, beside launch_testing where `launch_test` is on PATH.
// Usage: npm run bench -- [workload ids...] [--no-peer] [--no-scaling]
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { LATENCY_FILES, WORKLOADS } from './workloads.js';

const { values: flags, positionals: ids } = parseArgs({
  allowPositionals: true,
  options: { 'no-peer': { type: 'boolean' }, 'no-scaling': { type: 'boolean' } },
});
const known = [...WORKLOADS.map(({ id }) => id), 'latency'];
const unknown = ids.find((id) => !known.includes(id));
if (unknown) throw new Error(`There is no workload '${unknown}'. There are: ${known.join(', ')}.`);
const wanted = (id) => ids.length === 0 || ids.includes(id);

const LAUNCHTEST = [process.execPath, join(import.meta.dirname, '../bin/launchtest.js')];
const hasPeer = !flags['no-peer'] && spawnSync('sh', ['-c', 'command -v launch_test']).status === 0;
/** A command is run this often, but no further once it has used up the time. */
const RUNS = 15;
const BUDGET_SECONDS = 20;

// Node cannot read a child's peak memory. wait4 gives that of the largest process in the tree.
const METER = `import os, subprocess, sys, time
with open('output.txt', 'w') as output:
    start = time.perf_counter()
    _, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=output, stderr=output).pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss / 1024, os.waitstatus_to_exitcode(status))`;

const root = mkdtempSync(join(tmpdir(), 'launchtest-bench-'));
process.on('exit', () => rmSync(root, { recursive: true, force: true }));

function writeProject(files) {
  const dir = mkdtempSync(join(root, 'workload-'));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), text, { mode: 0o755 });
  }
  return dir;
}

function runOnce(command, dir, { exitCode = 0, check = () => true } = {}) {
  const env = {
    ...process.env,
    // It slows the start of every Node process.
    NODE_EXTRA_CA_CERTS: undefined,
    XDG_CACHE_HOME: join(dir, '.cache'),
    ROS_LOG_DIR: join(dir, '.ros'),
    AMENT_PREFIX_PATH: [dir, process.env.AMENT_PREFIX_PATH].filter(Boolean).join(':'),
  };
  const meter = spawnSync('python3', ['-c', METER, ...command], { cwd: dir, env, encoding: 'utf8' });
  const [seconds, mebibytes, code] = meter.stdout.split(' ').map(Number);
  const output = readFileSync(join(dir, 'output.txt'), 'utf8');
  if (code !== exitCode || !check(output)) {
    throw new Error(`${command.join(' ')} did not do its work (exit code ${code}):\n${output.slice(-2000)}`);
  }
  return { seconds, mebibytes, output };
}

const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)];

/** A first, cold run is not counted unless it is the only one. */
function summarize(samples) {
  if (samples.length === 0) return undefined;
  const counted = samples.length > 1 ? samples.slice(1) : samples;
  const times = counted.map(({ seconds }) => seconds);
  const peaks = counted.map(({ mebibytes }) => mebibytes);
  return { seconds: quantile(times, 0.5), mebibytes: Math.max(...peaks), runs: counted.length };
}

/** Runs the commands in turn, so that all meet the same conditions. */
function measure(scenario, commands) {
  const dir = writeProject(scenario.files);
  const samples = commands.map(() => []);
  for (let round = 0; round <= RUNS; round++) {
    commands.forEach((command, index) => {
      const spent = samples[index].reduce((sum, { seconds }) => sum + seconds, 0);
      const needsWarmRun = round === 1 && index === 0;
      if (command && (spent < BUDGET_SECONDS || needsWarmRun)) {
        samples[index].push(runOnce(command, dir, command === scenario.floor ? {} : scenario));
      }
    });
  }
  rmSync(dir, { recursive: true });
  return samples.map(summarize);
}

function row(...cells) {
  console.log(`| ${cells.join(' | ')} |`);
}

function heading(...cells) {
  console.log();
  row(...cells);
  row(...cells.map(() => '---'));
}

function cell(result) {
  if (!result) return '-';
  return `${result.seconds.toPrecision(3)} s, ${Math.round(result.mebibytes)} MiB (n=${result.runs})`;
}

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

heading('Workload', 'launchtest', 'launch_testing', 'Ratio', 'Target');
const results = new Map();
for (const workload of WORKLOADS.filter(({ id }) => wanted(id))) results.set(workload, compare(workload));

const scalable = flags['no-scaling'] ? [] : [...results].filter(([{ size }]) => size);
if (scalable.length > 0) heading('Ten times the size', 'launchtest', 'Time', 'Memory');
for (const [workload, small] of scalable) scaleUp(workload, small);

if (wanted('latency')) measureLatency();
