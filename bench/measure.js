// Runs commands as whole processes, and prints tables of what they took.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

export const LAUNCHTEST = [join(import.meta.dirname, '../bin/launchtest.js')];
/** DDS multicasts, so with ROS each command gets a network namespace that has only loopback. */
export const ISOLATED = [
  ...['unshare', process.getuid() === 0 ? '--net' : '-rn'],
  ...['sh', '-c', 'ip link set lo up multicast on && exec "$@"', 'sh'],
];
/** A command is run this often, but no further once it has used up the time. */
const RUNS = 15;
const BUDGET_SECONDS = 20;

// Node cannot read a child's peak memory. wait4 gives that of the largest process in the tree. It leaves out those
// that nobody has waited for, as launchtest's first worker, so the meter adopts them.
const METER = `import contextlib, ctypes, os, subprocess, sys, time
PR_SET_CHILD_SUBREAPER = 36
ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1)
with open('output.txt', 'w') as output:
    start = time.perf_counter()
    _, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=output, stderr=output).pid, 0)
seconds = time.perf_counter() - start
peak = usage.ru_maxrss
with contextlib.suppress(ChildProcessError):
    while (orphan := os.wait3(os.WNOHANG))[0]:
        peak = max(peak, orphan[2].ru_maxrss)
print(seconds, peak / 1024, os.waitstatus_to_exitcode(status))`;

const root = mkdtempSync(join(tmpdir(), 'launchtest-bench-'));
process.on('exit', () => rmSync(root, { recursive: true, force: true }));

export function writeProject(files) {
  const dir = mkdtempSync(join(root, 'workload-'));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), text, { mode: 0o755 });
  }
  return dir;
}

export function runOnce(command, dir, { exitCode = 0, check = () => true } = {}) {
  const env = {
    ...process.env,
    // It slows the start of every Node process.
    NODE_EXTRA_CA_CERTS: undefined,
    // Python is to have its bytecode too.
    PYTHONDONTWRITEBYTECODE: undefined,
    PYTHONPYCACHEPREFIX: join(root, 'pycache'),
    XDG_CACHE_HOME: join(dir, '.cache'),
    ROS_LOG_DIR: join(dir, '.ros'),
    AMENT_PREFIX_PATH: [dir, process.env.AMENT_PREFIX_PATH].filter(Boolean).join(':'),
  };
  const [program, ...words] = [...(env.ROS_DISTRO ? ISOLATED : []), 'python3', '-c', METER, ...command];
  const meter = spawnSync(program, words, { cwd: dir, env, encoding: 'utf8' });
  const [seconds, mebibytes, code] = meter.stdout.split(' ').map(Number);
  const output = readFileSync(join(dir, 'output.txt'), 'utf8');
  if (code !== exitCode || !check(output)) {
    throw new Error(`${command.join(' ')} did not do its work (exit code ${code}):\n${output.slice(-2000)}`);
  }
  return { seconds, mebibytes, output };
}

export const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)];

/** A first, cold run is not counted unless it is the only one. */
function summarize(samples) {
  if (samples.length === 0) return undefined;
  const counted = samples.length > 1 ? samples.slice(1) : samples;
  const times = counted.map(({ seconds }) => seconds);
  const peaks = counted.map(({ mebibytes }) => mebibytes);
  return { seconds: quantile(times, 0.5), mebibytes: Math.max(...peaks), runs: counted.length };
}

/** Runs the commands in turn, so that all meet the same conditions. */
export function measure(scenario, commands) {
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

export function row(...cells) {
  console.log(`| ${cells.join(' | ')} |`);
}

export function heading(...cells) {
  console.log();
  row(...cells);
  row(...cells.map(() => '---'));
}

export function cell(result) {
  if (!result) return '-';
  return `${result.seconds.toPrecision(3)} s, ${Math.round(result.mebibytes)} MiB (n=${result.runs})`;
}
