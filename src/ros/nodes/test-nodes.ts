// gtest and pytest programs, which may be nodes too.
import { basename } from 'node:path';
import type { CommandPlan } from '../../launch/actions/plan-process.js';
import { UsageError } from '../../launch/input/errors.js';
import { required, type Schema } from '../../launch/input/options.js';
import type { LaunchContext, Substitutable } from '../../launch/model/contract.js';
import { describeText, TEXT } from '../../launch/model/substitution.js';
import { PathJoinSubstitution } from '../../launch/substitutions/paths.js';
import { TextSubstitution } from '../../launch/substitutions/values.js';
import { TestProgram, type TestProgramOptions } from '../../testing/test-programs.js';
import { identifyNode, planRosArguments, ROS_ARGUMENT_SCHEMA, type RosArgumentOptions } from './ros-arguments.js';
import { ExecutableInPackage, FindPackageShare } from './substitutions.js';

/** With any option that only a `Node` has, a test program is started as a node is. */
export interface TestNodeOptions extends TestProgramOptions, RosArgumentOptions {
  readonly package?: Substitutable;
  readonly path?: Substitutable;
  /** The name of its suite in the report. If it is started as a node, also its name in ROS. */
  readonly name?: Substitutable;
  /** The name of its suite and its process, where that is not to be `name`. */
  readonly execName?: Substitutable;
}

/** Options of `GTest`. It needs `path` or `executable`. */
export interface GTestOptions extends TestNodeOptions {
  /** The executable. With `package`, one of that package. */
  readonly path?: Substitutable;
  /** What `Node` calls `path`. */
  readonly executable?: Substitutable;
}

/** Options of `PyTest`. */
export interface PyTestOptions extends TestNodeOptions {
  /** The file or folder of the tests. With `package`, it starts at that package's `share` directory. */
  readonly path: Substitutable;
}

const NODE_OPTIONS = ['package', 'executable', 'execName', ...Object.keys(ROS_ARGUMENT_SCHEMA)];

/** The base of `GTest` and `PyTest`. */
export abstract class TestNode<Options extends TestNodeOptions> extends TestProgram<Options> {
  /** @internal */
  constructor(options: Options, schema: Schema) {
    super(options, { ...schema, package: TEXT, execName: TEXT, ...ROS_ARGUMENT_SCHEMA });
  }

  /** @internal What holds the tests, as it was written. */
  protected abstract get subject(): Substitutable;

  /** @internal The command, up to the user's arguments. */
  protected abstract words(report: string): Substitutable[];

  /** @internal Any other program may know nothing of ROS, so it gets no `--ros-args`, not even from its scope. */
  protected get isNode(): boolean {
    return Object.entries(this.options).some(([name, value]) => NODE_OPTIONS.includes(name) && value !== undefined);
  }

  override describe(): string {
    const { execName, name } = this.options;
    return basename(describeText(execName ?? name ?? this.subject));
  }

  /** @internal */
  protected async commandFor(report: string, context: LaunchContext): Promise<CommandPlan> {
    const options: TestNodeOptions = this.options;
    const name = options.name === undefined ? undefined : await context.perform(options.name);
    const suite = options.execName ?? name ?? basename(await context.perform(this.subject));
    const cmd = [...this.words(report), ...(options.arguments ?? [])];
    if (!this.isNode) return { name: suite, cmd };
    const identity = await identifyNode(name, options.namespace, context);
    return {
      name: suite,
      aliases: name ? [name, identity.fullName!] : [],
      cmd: [...cmd, ...(await planRosArguments(identity, options, context))],
    };
  }
}

/** Runs a GoogleTest executable inside the launch, and merges its cases into the report. */
export class GTest extends TestNode<GTestOptions> {
  constructor(options: GTestOptions) {
    // Without either, the error asks for `path`.
    super(options, { path: options?.executable === undefined ? required(TEXT) : TEXT, executable: TEXT });
    if (options.path !== undefined && options.executable !== undefined) {
      throw new UsageError("GTest takes 'path' or 'executable', which mean the same, but not both.");
    }
  }

  /** @internal */
  protected get subject(): Substitutable {
    return this.options.path ?? this.options.executable!;
  }

  /** @internal */
  protected words(report: string): Substitutable[] {
    const { package: packageName } = this.options;
    const program = packageName === undefined ? this.subject : new ExecutableInPackage(this.subject, packageName);
    return [program, `--gtest_output=xml:${report}`];
  }
}

/** pytest refuses `--ros-args`, and `rclpy.init()` looks for them in `sys.argv`. So pytest gets only what is before. */
const PYTEST_AS_NODE = 'import sys, pytest; sys.exit(pytest.main(sys.argv[1 : sys.argv.index("--ros-args")]))';

/** Runs pytest inside the launch, with the `python3` on `PATH`, and merges its cases into the report. */
export class PyTest extends TestNode<PyTestOptions> {
  constructor(options: PyTestOptions) {
    super(options, { path: required(TEXT) });
  }

  /** @internal */
  protected get subject(): Substitutable {
    return this.options.path;
  }

  /** @internal */
  protected words(report: string): Substitutable[] {
    const { package: packageName, path } = this.options;
    // As a substitution, it stays text under `shell: true`.
    const runner = this.isNode ? ['-c', new TextSubstitution({ text: PYTEST_AS_NODE })] : ['-m', 'pytest'];
    const tests =
      packageName === undefined ? path : new PathJoinSubstitution([new FindPackageShare(packageName), path]);
    const settings = [`--junit-xml=${report}`, '-o', 'junit_family=xunit1', '-p', 'no:cacheprovider'];
    return ['python3', ...runner, tests, ...settings];
  }
}
