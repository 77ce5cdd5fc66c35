import { LaunchDescription } from '../../../launch/actions/launch-description.js';
import { AssertionFailure } from '../../../launch/input/errors.js';
import {
  BOOLEAN,
  checkOptions,
  checkValue,
  FILE,
  OBJECT,
  oneOf,
  oneOrMany,
  required,
  rule,
  SECONDS,
} from '../../../launch/input/options.js';
import type { SignalName } from '../../../process/ending.js';
import { assertExitCodes } from '../../../testing/assert-exit-codes.js';
import { activeSuite, type Suite } from '../../../testing/suite.js';
import { Node, type NodeOptions } from '../../nodes/node.js';
import { plannedName } from '../../nodes/node-names.js';
import type { RosHandle } from '../fixture/ros-handle.js';
import type { Deadline } from '../network/deadline.js';
import { explainNode } from '../network/graph.js';
import { canBePinged, Ping } from '../network/ping.js';
import { SERVICES_SECONDS } from './roll-call.js';

/** Options of `smokeSuite`: those of `Node`, and these. */
export interface SmokeSuiteOptions extends NodeOptions {
  /** What it must stop on. Each signal gets a launch of its own. Default `'SIGINT'`. */
  readonly signal?: 'SIGINT' | 'SIGTERM' | readonly ('SIGINT' | 'SIGTERM')[];
  /** By default, 0 or death by the signal. */
  readonly allowableExitCodes?: readonly (number | SignalName)[];
  /** False for a node that never spins, and so cannot answer. It is then signalled as soon as it is in the graph. */
  readonly spins?: boolean;
  /** Seconds for the node to appear and answer, and again for it to stop. Default 10. */
  readonly timeout?: number;
}

/** Options of `interfaceSuite`: those of `Node`, and these. */
export interface InterfaceSuiteOptions extends NodeOptions {
  /** The YAML file of `input_topics` and `output_topics`. */
  readonly file: string | URL;
  /** Seconds for the topics to appear. Default 10. */
  readonly timeout?: number;
}

/** What a test may take beyond its waits. */
const SPARE_SECONDS = 30;

function nameOf({ internals }: RosHandle, node: Node): string | undefined {
  return plannedName(node, internals.network.launch);
}

/** A process may have further nodes that it never spins, so one answer is enough. */
function awaitAnswer(ros: RosHandle, process: string, askable: () => string[], deadline: Deadline): Promise<Ping> {
  const { network } = ros.internals;
  const pings = new Map<string, Ping>();
  ros.internals.defer(() => pings.forEach((ping) => ping.close()));
  const answered = (): Ping | undefined => {
    for (const node of askable()) {
      if (!pings.has(node)) pings.set(node, new Ping(network.connect(), node));
    }
    return [...pings.values()].find((ping) => ping.answered());
  };
  return network.until(answered, deadline, (when) => {
    const silent = [...pings.keys()].join(', ');
    return (
      `${process} did not finish starting ${when}: ${silent} is in the ROS graph, but does not answer.` +
      '\nIf it needs longer, raise timeout. If it never spins, set spins: false.'
    );
  });
}

/** A node is in the graph before its constructor has finished, so this also waits for it to answer. */
function awaitStart(ros: RosHandle, node: Node, spins: boolean, timeout: number): Promise<void> {
  const { network } = ros.internals;
  return ros.internals.run('waitForNode', { timeout }, {}, async (deadline) => {
    const name = nameOf(ros, node);
    const nodes = (): string[] => network.otherNodes().filter((each) => (name ?? each) === each);
    const process = network.launch.processes[0]!;
    const requireAlive = (step: string): void => {
      if (process.finished) {
        throw new AssertionFailure(`${process.name} ${process.fate} before it ${step}`, { processes: [process] });
      }
    };
    const appeared = (): string | undefined => {
      requireAlive('appeared in the ROS graph');
      return nodes()[0];
    };
    await network.until(appeared, deadline, (when) => {
      const why = name ? explainNode(network, name) : '';
      return `${process.name} did not appear in the ROS graph ${when}.${why}`;
    });
    if (!spins) return;

    const askable = (): string[] => {
      requireAlive('had finished starting');
      return nodes().filter((each) => canBePinged(network.driver, each));
    };
    const hasServices = await network.within(() => askable()[0], SERVICES_SECONDS, deadline.signal);
    if (hasServices) await awaitAnswer(ros, process.name, askable, deadline);
  });
}

/** A suite that starts a node, waits until it is in the ROS graph, signals it, and asserts that it ends cleanly. */
export function smokeSuite(options: SmokeSuiteOptions): Suite {
  const {
    signal = 'SIGINT',
    allowableExitCodes,
    spins = true,
    timeout = 10,
    ...nodeOptions
  } = checkValue('smokeSuite', 'its argument', options, OBJECT);
  checkOptions(
    'smokeSuite',
    { signal, allowableExitCodes, spins, timeout },
    {
      signal: oneOrMany(oneOf('SIGINT', 'SIGTERM')),
      allowableExitCodes: rule('a list of exit codes', Array.isArray),
      spins: BOOLEAN,
      timeout: SECONDS,
    },
  );
  // The test is of one life, and ends it on purpose.
  const node = new Node({ ...nodeOptions, respawn: false, required: false });
  return activeSuite(
    { launch: () => new LaunchDescription([node]), scope: 'test', timeout: 2 * timeout + SPARE_SECONDS },
    (test) => {
      for (const each of [signal].flat()) {
        test(`starts, and stops on ${each}`, async ({ ros, launch, procInfo }) => {
          await awaitStart(ros, node, spins, timeout);
          await launch.signal(node, each);
          await procInfo.assertWaitForShutdown(node, { timeout });
          assertExitCodes(procInfo, { allowableExitCodes: allowableExitCodes ?? [0, each] });
        });
      }
    },
  );
}

/** A suite that starts a node, and holds a YAML file of its input and output topics against it. */
export function interfaceSuite(options: InterfaceSuiteOptions): Suite {
  const { file, timeout = 10, ...nodeOptions } = checkValue('interfaceSuite', 'its argument', options, OBJECT);
  checkOptions('interfaceSuite', { file, timeout }, { file: required(FILE), timeout: SECONDS });
  const node = new Node(nodeOptions);
  return activeSuite(
    { launch: () => new LaunchDescription([node]), scope: 'suite', timeout: timeout + SPARE_SECONDS },
    (test) => {
      test('has its topics', ({ ros }) => ros.assertInterface(file, { node: nameOf(ros, node), timeout }));
    },
  );
}
