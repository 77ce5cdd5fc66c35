import { listOf, rule } from '../../../launch/input/options.js';
import type { LaunchContext, Substitutable } from '../../../launch/model/contract.js';
import { performEach, TEXT } from '../../../launch/model/substitution.js';
import type { LaunchedProcess } from '../../../launch/processes/launched-process.js';
import type { Probe, ReadyCondition, ReadyKind } from '../../../launch/ready/ready-condition.js';
import { describeMatching, MATCHING } from '../../messages/matching.js';
import { frameName } from '../../transforms/frame-tree.js';
import { withTypeOf } from '../../messages/typed-names.js';
import { absoluteName } from '../../workspace/names.js';
import { Inbox } from '../network/inbox.js';
import { Search } from '../network/mailbox.js';
import type { Network } from '../network/network.js';
import { endpointPresence, nodePresence, serverPresence, type Presence } from '../network/presence.js';
import { TOPIC_SCHEMA, type TopicOptions } from '../network/tap.js';
import { transformListener } from '../network/transform-listener.js';
import { networkOnceIdle } from './launch-work.js';

/** A relative name starts at the namespace of the node that is to be ready. */
async function resolve(
  name: Substitutable,
  kind: string,
  context: LaunchContext,
  process?: LaunchedProcess,
): Promise<[Network, string]> {
  const details: { node?: string; namespace?: string } = process?.place.details ?? {};
  const { node, namespace = context.launchConfigurations.ros_namespace } = details;
  const text = await context.perform(name);
  const full = absoluteName(node ? text.replace(/^~(?=\/|$)/, node) : text, kind, namespace);
  // After the shutdown, a precondition may still ask.
  const network = await networkOnceIdle(context.launch, new AbortController().signal);
  network.connect();
  return [network, full];
}

function appearing(
  option: 'node' | 'service' | 'action' | 'publisher' | 'subscriber',
  presence: (network: Network, name: string) => Presence,
): ReadyKind {
  return {
    schema: { [option]: TEXT },
    async prepare(condition, context, process): Promise<Probe> {
      const kind = option === 'publisher' || option === 'subscriber' ? 'topic' : option;
      const [network, name] = await resolve(condition[option]!, kind, context, process);
      const { subject, holds, explain } = presence(network, name);
      return {
        goal: `creating ${subject}`,
        wait: (signal) => network.within(() => holds() || undefined, Infinity, signal),
        explain,
      };
    },
  };
}

const topic: ReadyKind = {
  schema: { topic: TEXT, matching: MATCHING, ...TOPIC_SCHEMA },
  async prepare({ topic: given, matching, type, qos }: ReadyCondition, context, process): Promise<Probe> {
    const [network, name] = await resolve(given!, 'topic', context, process);
    const inbox = new Inbox(network, { topic: name, ...withTypeOf<TopicOptions>(given, { type, qos }) });
    const search = new Search(inbox.mailbox, inbox.matcher(matching));
    return {
      goal: `publishing a message${describeMatching(matching)} on ${name}`,
      wait: (signal) => network.within(() => inbox.advance(search, 1), Infinity, signal).finally(() => inbox.close()),
      holdsAfterExit: () => search.advance(1) !== undefined,
      explain: () => search.explain() || inbox.tap.explain(),
    };
  },
};

const FRAMES = rule(
  '[target, source], the names of two frames',
  (value) => listOf(TEXT).accepts(value) && (value as unknown[]).length === 2,
);

const transform: ReadyKind = {
  schema: { transform: FRAMES },
  async prepare(condition, context): Promise<Probe> {
    const [target, source] = (await performEach(condition.transform!, context)).map(frameName) as [string, string];
    const network = await networkOnceIdle(context.launch, new AbortController().signal);
    const listener = context.launch.resource(transformListener);
    const find = (): unknown => listener.find({ target, source });
    return {
      goal: `providing a transform from ${source} to ${target}`,
      wait: (signal) => network.within(find, Infinity, signal),
      holdsAfterExit: () => find() !== undefined,
      explain: () => listener.explain({ target, source }),
    };
  },
};

export const ROS_READY_KINDS: Readonly<Record<string, ReadyKind>> = {
  node: appearing('node', nodePresence),
  topic,
  transform,
  publisher: appearing('publisher', (network, name) => endpointPresence(network, name, 'publisher')),
  subscriber: appearing('subscriber', (network, name) => endpointPresence(network, name, 'subscriber')),
  service: appearing('service', (network, name) => serverPresence(network, 'service', name)),
  action: appearing('action', (network, name) => serverPresence(network, 'action', name)),
};
