import { now } from '../../process/clock.js';
import type { Graph, GraphTopic } from '../../protocol/evidence.js';
import { nodeNameOf } from '../nodes/node-names.js';
import type { Endpoint, Role } from '../test-node/driver/driver.js';
import { incompatibility } from '../test-node/driver/qos.js';
import type { Network } from '../test-node/network/network.js';

/** Every node has the first two, and the rest are the parts of actions and lifecycles, which say nothing. */
const COMMONPLACE = /^\/(?:rosout|parameter_events)$|\/_action\/status$|\/transition_event$/;
const MOST = { nodes: 100, topics: 300, clashes: 10 };
const ANSWER_SECONDS = 0.3;

/** An endpoint of a node that is drawn. */
type Named = Endpoint & { readonly node: string };

const namesOf = (endpoints: readonly Named[]): string[] => [...new Set(endpoints.map(({ node }) => node))].sort();

function clashOf(publisher: Endpoint, subscriber: Endpoint): string | undefined {
  if (publisher.type === subscriber.type) return incompatibility(publisher.policies, subscriber.policies);
  return `the publisher has the type ${publisher.type}, but the subscription has ${subscriber.type}`;
}

/** A node may have several endpoints on a topic, and one pair that suits is enough. */
function clashesOf(publishers: readonly Named[], subscribers: readonly Named[]): GraphTopic['clashes'] {
  const clashes = namesOf(publishers).flatMap((publisher) =>
    namesOf(subscribers).flatMap((subscriber) => {
      const offers = publishers.filter(({ node }) => node === publisher);
      const requests = subscribers.filter(({ node }) => node === subscriber);
      const reasons = offers.flatMap((offer) => requests.map((request) => clashOf(offer, request)));
      return reasons.every(Boolean) ? [{ publisher, subscriber, why: reasons[0]! }] : [];
    }),
  );
  return clashes.slice(0, MOST.clashes);
}

/** When a process dies, the nodes of others are in doubt too until they have answered, so they get a moment. */
function silentNodes({ ghosts }: Network, inDoubt: readonly string[]): Graph['silent'] {
  return inDoubt.flatMap((node) => {
    const ghost = [...ghosts.all().values()].findLast(({ nodes }) => nodes.has(node));
    const isLikely = ghost && (nodeNameOf(ghost.process) === node || now() - ghost.since > ANSWER_SECONDS);
    return isLikely ? { node, cause: ghost.cause } : [];
  });
}

/** The nodes and topics as the test node sees them now. */
export function readGraph(network: Network): Omit<Graph, 'time' | 'atFailure'> {
  const connection = network.connect();
  const { driver } = connection;
  const others = [...new Set(driver.nodes())].filter((node) => !connection.isOwn(node)).sort();
  const foreign = others.slice(0, MOST.nodes);
  const nodes = [...foreign, driver.name];
  const living = new Set([...network.otherNodes(), driver.name]);
  const inDoubt = nodes.filter((node) => !living.has(node));
  // The flight recorder listens to everything, which would hide that nobody else does.
  const watched = new Set([...network.taps].filter(({ isUnasked }) => !isUnasked).map(({ topic }) => topic));
  const endpointsOf = (topic: string, role: Role): Named[] => {
    const drawn = role === 'publisher' || watched.has(topic) ? nodes : foreign;
    const all = driver.endpoints(topic, role).filter((each): each is Named => drawn.includes(each.node ?? ''));
    // A node that has been started again is shown without what is left of its earlier life.
    const current = new Set(network.ghosts.livingEndpoints(all));
    return all.filter((each) => current.has(each) || inDoubt.includes(each.node));
  };
  const describeTopic = (name: string): GraphTopic[] => {
    const [publishers, subscribers] = [endpointsOf(name, 'publisher'), endpointsOf(name, 'subscriber')];
    const types = [...new Set([...publishers, ...subscribers].map(({ type }) => type))].sort();
    if (types.length === 0) return [];
    const clashes = clashesOf(publishers, subscribers);
    return [{ name, types, publishers: namesOf(publishers), subscribers: namesOf(subscribers), clashes }];
  };
  const names = [...driver.topics().keys()].filter((name) => !COMMONPLACE.test(name)).sort();
  return {
    nodes,
    testNode: driver.name,
    silent: silentNodes(network, inDoubt),
    topics: names.slice(0, MOST.topics).flatMap(describeTopic),
    omitted: Math.max(others.length - MOST.nodes, 0) + Math.max(names.length - MOST.topics, 0),
  };
}
