import type { Graph, GraphTopic } from '../../protocol/evidence.js';
import type { Endpoint, Role } from '../test-node/driver/driver.js';
import { incompatibility } from '../test-node/driver/qos.js';
import type { Network } from '../test-node/network/network.js';

/** Every node has the first two, and the rest are the parts of actions and lifecycles, which say nothing. */
const COMMONPLACE = /^\/(?:rosout|parameter_events)$|\/_action\/status$|\/transition_event$/;
const MOST = { nodes: 100, topics: 300, clashes: 10 };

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

/** The nodes and topics as the test node sees them now. It asks no node anything. */
export function readGraph(network: Network): Omit<Graph, 'time' | 'atFailure'> {
  const connection = network.connect();
  const { driver } = connection;
  const living = [...new Set(network.otherNodes())].sort();
  const nodes = [...living.slice(0, MOST.nodes), driver.name];
  const endpointsOf = (topic: string, role: Role): Named[] =>
    network.ghosts
      .livingEndpoints(driver.endpoints(topic, role))
      .filter((endpoint): endpoint is Named => nodes.includes(endpoint.node ?? ''));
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
    topics: names.slice(0, MOST.topics).flatMap(describeTopic),
    omitted: Math.max(living.length - MOST.nodes, 0) + Math.max(names.length - MOST.topics, 0),
  };
}
