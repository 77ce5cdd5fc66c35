import { availableParallelism } from 'node:os';
import { Command, InvalidArgumentError, Option } from 'commander';
import { parseExpression } from '../text/keyword-expression.js';
import { CommandLineError } from './exit-codes.js';

declare const VERSION: string;

interface Flags {
  readonly junitXml?: string;
  readonly junitStrict?: boolean;
  readonly html?: string;
  readonly packageName?: string;
  readonly logDir?: string;
  readonly verbose?: boolean;
  readonly durations?: number;
  readonly timeout: number;
  readonly runTimeout?: number;
  readonly jobs: number;
  readonly keywords?: string;
  readonly tags?: string;
  readonly shard?: { readonly index: number; readonly count: number };
  readonly lastFailed?: boolean;
  readonly maxfail?: number;
  readonly retries: number;
  readonly repeat?: number;
  readonly isolate: boolean;
  readonly updateSnapshots?: boolean;
  readonly runFor: number;
  readonly upWithin: number;
  readonly watch?: boolean;
  readonly ui?: boolean;
  readonly record?: boolean;
  readonly recordSize: number;
  readonly hold?: boolean;
  readonly inspect?: boolean;
  readonly inspectPort: number;
  readonly list?: boolean;
  readonly showArgs?: boolean;
  readonly printLaunch?: boolean;
  readonly json?: boolean;
  readonly cmakeDir?: boolean;
  readonly pytestDir?: boolean;
  /** Where the pytest plugin wants the results. It is no part of the public command line. */
  readonly pytestResults?: string;
  readonly doctor?: boolean;
  readonly buildTestNode?: boolean;
  readonly types?: boolean;
}

export interface CommandLine extends Flags {
  readonly paths: readonly string[];
  /** What `-` among the paths stands for, in base64, once it has been read. */
  readonly piped?: string;
  readonly launchArguments: Readonly<Record<string, string>>;
}

function invalid(message: string): never {
  throw new InvalidArgumentError(message);
}

function seconds(text: string): number {
  const value = Number(text);
  if (!(value > 0)) invalid('It must be a number of seconds above 0.');
  return Math.min(value, Number.MAX_SAFE_INTEGER);
}

function secondsOrNone(text: string): number {
  if (text.trim() === '' || !(Number(text) >= 0)) invalid('It must be a number of seconds, 0 or more.');
  return Math.min(Number(text), Number.MAX_SAFE_INTEGER);
}

function count(least: number): (text: string) => number {
  return (text) => {
    const isValid = /^\d+$/.test(text) && Number(text) >= least;
    if (!isValid) invalid(`It must be a whole number, ${least} or more.`);
    return Number(text);
  };
}

function jobs(text: string): number {
  return text === 'auto' ? availableParallelism() : count(1)(text);
}

function expression(text: string): string {
  try {
    parseExpression(text);
    return text;
  } catch (error) {
    return invalid((error as Error).message);
  }
}

function shard(text: string): Flags['shard'] {
  const [index = 0, total = 0] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  return index >= 1 && index <= total ? { index, count: total } : invalid('It must be i/n, with i from 1 to n.');
}

/** What ends by itself, or at a set time, and so does not go with watch mode. */
const ONE_OFF = [
  'list',
  'showArgs',
  'printLaunch',
  'cmakeDir',
  'pytestDir',
  'buildTestNode',
  'doctor',
  'types',
  'runTimeout',
];

function defineCommand(): Command {
  return new Command('launchtest')
    .description('Launches processes and ROS 2 nodes, and runs tests while they are up and after they stop.')
    .usage('[files, directories or globs...] [name:=value...] [options]')
    .argument('[words...]')
    .optionsGroup('Selecting:')
    .option('-k, --keywords <expression>', 'run the tests whose names match, with and, or, not and globs', expression)
    .option('-m, --tags <expression>', 'run the tests whose tags match', expression)
    .option('--last-failed', 'run what failed last time, or everything if nothing did')
    .option('--shard <i/n>', 'run the i-th of n shares of the files', shard)
    .optionsGroup('Running:')
    .option('-j, --jobs <n>', "how many files to run at once, or 'auto'", jobs, 1)
    .option('--timeout <seconds>', "each test's deadline", seconds, 60)
    .option('--run-timeout <seconds>', "the whole run's deadline, teardown and report included", seconds)
    .addOption(new Option('-x, --exitfirst', 'stop at the first failure').implies({ maxfail: 1 }))
    .option('--maxfail <n>', 'stop after n failures', count(1))
    .option('--retries <n>', 'retry a failure on a fresh launch, and report a late pass as flaky', count(0), 0)
    .option('--repeat <n>', "run everything n times, and print each test's failure rate", count(1))
    .option('--no-isolate', "keep the shell's ROS domain and discovery settings")
    .option('--update-snapshots', 'write the message files, images and bags that are missing or do not match')
    .addOption(new Option('--watch', 'run a file again when something that it uses changes').conflicts(ONE_OFF))
    .addOption(new Option('--ui', 'pick, run, watch and hold tests in the browser').conflicts(ONE_OFF))
    .optionsGroup('Smoke-testing a launch file:')
    .option('--run-for <seconds>', 'how long it runs once it is up', secondsOrNone, 3)
    .option('--up-within <seconds>', 'how long its nodes, components and timers may take', seconds, 30)
    .optionsGroup('Reporting:')
    .option('-v, --verbose', 'show the output of every process as it comes')
    .option('--junit-xml <path>', 'write a JUnit report')
    .option('--junit-strict', "keep the JUnit report to what Jenkins's schema allows")
    .option('--no-junit-strict', 'undo an earlier --junit-strict')
    .option('--package-name <name>', 'put the JUnit classes in this package')
    .option('--html <path>', 'write a report with timelines and logs, as one page')
    .option('--log-dir <path>', 'keep the logs of the processes here')
    .option('--durations <n>', 'list the n slowest tests, or with 0 all', count(0))
    .optionsGroup('Debugging:')
    .option('--record', "record every launch's topics, and keep the bags of those that fail")
    .addOption(
      new Option('--record-size <MiB>', 'how much of its end a bag keeps')
        .argParser(count(1))
        .default(256)
        .implies({ record: true }),
    )
    .option('--hold', 'keep the launch up after a failure, until Enter')
    .option('--inspect', 'wait for a debugger to attach to the test code, and turn deadlines off')
    .option('--inspect-port <port>', "the debugger's port", count(0), 9229)
    .optionsGroup('Looking without running:')
    .addOption(new Option('--list', 'list the selected tests').conflicts(['showArgs', 'printLaunch']))
    .addOption(new Option('-s, --show-args', 'list the launch arguments').conflicts('printLaunch'))
    .addOption(new Option('--show-arguments', 'the same').implies({ showArgs: true }))
    .option('--print-launch', 'draw what a test file or a launch file would start')
    .option('--json', 'with one of the above, print JSON')
    .optionsGroup('Setting up:')
    .option('--cmake-dir', 'print the folder for -Dlaunchtest_DIR')
    .option('--pytest-dir', 'print the folder that gives pytest the plugin, for PYTHONPATH')
    .addOption(new Option('--pytest-results <path>').hideHelp())
    .option('--doctor', 'check ROS, the middleware, rclnodejs and Python')
    .option('--build-test-node', 'fetch rclnodejs if it is missing, and build it for the sourced ROS')
    .option('--types', "make the editor and tsc know launchtest and the sourced workspace's messages")
    .version(VERSION)
    .helpOption('-h, --help')
    .addHelpText('after', '\nfile.test.ts::suite::test selects one test. With no file, all **/*.test.ts run.')
    .addHelpText('after', 'A launch file or a node list is smoke-tested, and - reads one from stdin.')
    .addHelpText('after', 'A launch_testing file runs as it is, if you name it.')
    .configureOutput({ outputError: () => {} })
    .exitOverride();
}

function splitLaunchArgument(word: string): [name: string, value: string] {
  const at = word.indexOf(':=');
  if (at === 0) throw new CommandLineError(`The launch argument '${word}' has no name. Write name:=value.`);
  return [word.slice(0, at), word.slice(at + 2)];
}

/** Throws commander's own error for `--help`, `--version` and a wrong flag. */
export function parseCommandLine(argv: readonly string[]): CommandLine {
  const command = defineCommand().parse(argv, { from: 'user' });
  const flags = command.opts<Flags>();
  const onlyLooks = flags.list || flags.showArgs || flags.printLaunch;
  if (flags.json && !onlyLooks) {
    throw new CommandLineError('--json goes with --list, --show-args or --print-launch.');
  }
  if (flags.junitStrict && flags.junitXml === undefined) {
    throw new CommandLineError('--junit-strict goes with --junit-xml <path>.');
  }
  // CMake passes an empty word where a list is empty.
  const words = command.args.filter(Boolean);
  const paths = words.filter((word) => !word.includes(':='));
  const pairs = words.filter((word) => word.includes(':=')).map(splitLaunchArgument);
  return { ...flags, paths, launchArguments: Object.fromEntries(pairs) };
}

/** The value of a flag on a command line that could not be parsed. */
export function salvageFlag(argv: readonly string[], flag: string): string | undefined {
  const at = argv.findLastIndex((word) => word === flag || word.startsWith(`${flag}=`));
  const value = argv[at] === flag ? argv[at + 1] : argv[at]?.slice(flag.length + 1);
  return value?.startsWith('-') ? undefined : value;
}
