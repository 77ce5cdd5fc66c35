import { AssertionFailure } from '../../launch/errors.js';
import { LaunchDescription } from '../../launch/launch-description.js';
import { checkOptions, checkValue, OBJECT, oneOf, oneOrMany, required, rule, SECONDS } from '../../launch/options.js';
import type { SignalName } from '../../process/ending.js';
import { assertExitCodes } from '../../testing/assert-exit-codes.js';
import { activeSuite, type Suite } from '../../testing/suite.js';
import { plannedName } from '../actions/node-names.js';
import { explainNode } from '../client/graph.js';
import { greet } from '../client/greet.js';
import { FILE, type RosHandle } from '../fixture/ros-handle.js';
import { Node, type NodeOptions } from '../node.js';

/** Options of `smokeSuite`: those of `Node`, and these. */
export interface SmokeSuiteOptions extends NodeOptions {
  /** What it must stop on. Each signal gets a launch of its own. Default `'SIGINT'`. */
  readonly signal?: 'SIGINT' | 'SIGTERM' | readonly ('SIGINT' | 'SIGTERM')[];
  /** By default, 0 or death by the signal. */
  readonly allowableExitCodes?: readonly (number | SignalName)[];
  /** Seconds for the node to appear, and again for it to stop. Default 10. */
  readonly timeout?: number;
}

/** Options of `interfaceSuite`: those of `Node`, and these. */
export interface InterfaceSuiteOptions extends NodeOptions {
  /** The YAML file of `input_topics` and `output_topics`. */
  readonly file: string | URL;
  /** Seconds for the topics to appear. Default 10. */
  readonly timeout?: number;
}

/** A node that has not begun to spin by then may never do so, and need not. */
const SPIN_SECONDS = 3;
/** What a test may take beyond its waits. */
const SPARE_SECONDS = 30;

function nameOf({ internals }: RosHandle, node: Node): string | undefined {
  return plannedName(node, internals.network.launch.context.execution);
}

/** A node is in the graph before its constructor has finished, so this also waits for it to answer. */
function awaitStart(ros: RosHandle, node: Node, timeout: number): Promise<void> {
  const { network } = ros.internals;
  return ros.internals.run('waitForNode', { timeout }, {}, async (deadline) => {
    const name = nameOf(ros, node);
    const nodes = (): string[] => network.otherNodes().filter((each) => (name ?? each) === each);
    const [process] = network.launch.processes;
    await network.until(() => {
      if (process!.finished) throw new AssertionFailure(`${process!.name} ${process!.fate} before it appeared in the ROS graph`, { processes: [process!] });
      return nodes()[0];
    }, deadline, (when) => `${process!.name} did not appear in the ROS graph ${when}.${name ? explainNode(network, name) : ''}`);
    await greet(network, nodes, deadline.signal, SPIN_SECONDS);
  });
}

/** A suite that starts a node, waits until it is in the ROS graph, signals it, and asserts that it ends cleanly. */
export function smokeSuite(options: SmokeSuiteOptions): Suite {
  const { signal = 'SIGINT', allowableExitCodes, timeout = 10, ...nodeOptions } = checkValue('smokeSuite', 'its argument', options, OBJECT);
  checkOptions('smokeSuite', { signal, allowableExitCodes, timeout }, {
    signal: oneOrMany(oneOf('SIGINT', 'SIGTERM')),
    allowableExitCodes: rule('a list of exit codes', Array.isArray),
    timeout: SECONDS,
  });
  const node = new Node(nodeOptions);
  return activeSuite({ launch: () => new LaunchDescription([node]), scope: 'test', timeout: 2 * timeout + SPARE_SECONDS }, (test) => {
    for (const each of [signal].flat()) {
      test(`starts, and stops on ${each}`, async ({ ros, launch, procInfo }) => {
        await awaitStart(ros, node, timeout);
        await launch.signal(node, each);
        await procInfo.assertWaitForShutdown(node, { timeout });
        assertExitCodes(procInfo, { allowableExitCodes: allowableExitCodes ?? [0, each] });
      });
    }
  });
}

/** A suite that starts a node, and holds a YAML file of its input and output topics against it. */
export function interfaceSuite(options: InterfaceSuiteOptions): Suite {
  const { file, timeout = 10, ...nodeOptions } = checkValue('interfaceSuite', 'its argument', options, OBJECT);
  checkOptions('interfaceSuite', { file, timeout }, { file: required(FILE), timeout: SECONDS });
  const node = new Node(nodeOptions);
  return activeSuite({ launch: () => new LaunchDescription([node]), scope: 'suite', timeout: timeout + SPARE_SECONDS }, (test) => {
    test('has its topics', ({ ros }) => ros.assertInterface(file, { node: nameOf(ros, node), timeout }));
  });
}
