import type { Endpoint, Role } from '../driver/driver.js';
import { explainNode, explainServer, explainTopic, peersOf, serversOf, type ServerKind } from './graph.js';
import type { Network } from './network.js';
import { namedNode, type OtherSide } from './peers.js';

/** Something that may appear in the graph. It serves both the waits of a test and `ready` conditions. */
export interface Presence {
  /** Such as `the node /talker`. */
  readonly subject: string;
  holds(): boolean;
  explain(): string;
  readonly otherSide?: OtherSide;
}

export function nodePresence(network: Network, node: string): Presence {
  return {
    subject: `the node ${node}`,
    holds: () => network.otherNodes().includes(node),
    explain: () => explainNode(network, node),
    otherSide: namedNode(node, network),
  };
}

export function serverPresence(network: Network, kind: ServerKind, name: string): Presence {
  return {
    subject: `the ${kind} ${name}`,
    holds: () => serversOf(network, kind, name).length > 0,
    explain: () => explainServer(network, kind, name),
    otherSide: peersOf(network, kind, name).afterFailure(),
  };
}

/** The test's own publishers and subscriptions do not count. */
export function endpointPresence(network: Network, topic: string, role: Role, count = 1): Presence {
  const wanted = count === 1 ? `a ${role}` : `${count} ${role}s`;
  const living = (): Endpoint[] => network.ghosts.livingEndpoints(network.driver.endpoints(topic, role));
  const isOfOtherNode = ({ node }: Endpoint): boolean => node !== undefined && node !== network.driver.name;
  return {
    subject: `${wanted} of ${topic}`,
    holds: () => living().filter(isOfOtherNode).length >= count,
    explain: () => explainTopic(network, topic, role),
    otherSide: network.peers(role, topic).afterFailure(),
  };
}

/** A topic with a publisher or a subscriber. */
export function topicPresence(network: Network, topic: string): Presence {
  const sides = [endpointPresence(network, topic, 'publisher'), endpointPresence(network, topic, 'subscriber')];
  return { subject: `the topic ${topic}`, holds: () => sides.some((side) => side.holds()), explain: sides[0]!.explain };
}
