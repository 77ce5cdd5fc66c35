// Reads the ROS graph: to find types, and to say why a wait failed.
// Explanations are lines that each begin with a line end.
import { UsageError } from '../../../launch/input/errors.js';
import { listSome } from '../../../text/lists.js';
import { nearNames } from '../../../text/nearest-name.js';
import { fullTypeName } from '../../messages/definition.js';
import type { Endpoint, NamesAndTypes, Role } from '../driver/driver.js';
import { incompatibility, type Policies } from '../driver/qos.js';
import type { Network } from './network.js';
import type { Peers } from './peers.js';

export type ServerKind = 'service' | 'action';

const SEND_GOAL = '/_action/send_goal';
/** Every node has these, so they say nothing about the system. */
const COMMONPLACE =
  /^\/(?:rosout|parameter_events)$|\/_action\/|\/(?:(?:describe|get|list|set)_parameters(?:_atomically)?|get_parameter_types|get_type_description)$/;

const listed = (names: readonly string[]): string => listSome(names, 10);

/** Points at the same name in another namespace or at a near miss, or else says what there is. */
function alternatives(name: string, all: readonly string[], plural: string): string {
  const last = (each: string): string => each.slice(each.lastIndexOf('/'));
  const others = [...new Set(all)].filter((each) => each !== name).sort();
  const moved = others.filter((each) => last(each) === last(name));
  if (moved.length > 0) return `\nThe same name exists in another namespace: ${listed(moved)}.`;
  const notable = others.filter((each) => !COMMONPLACE.test(each));
  const [near] = nearNames(name, notable);
  if (near) return `\nDid you mean '${near}'?`;
  return notable.length > 0 ? `\n${plural}: ${listed(notable)}.` : '';
}

const withoutRepeats = (lines: readonly string[]): string => [...new Set(lines)].join('');

function emptyGraph(network: Network): string {
  return network.otherNodes().length > 0
    ? ''
    : "\nThe test node sees no other node. Check that they are running, and in the launch's ROS_DOMAIN_ID.";
}

export function onlyType(name: string, types: readonly string[]): string | undefined {
  const distinct = [...new Set(types)];
  if (distinct.length > 1) {
    throw new UsageError(`${name} has several types: ${distinct.sort().join(', ')}. Choose one with the type option.`);
  }
  return distinct[0];
}

/** The type that the other side, `role`, gives a topic; failing that, the one that anyone does. */
export function topicType({ driver }: Network, topic: string, role: Role): string | undefined {
  const typeIn = (each: Role): string | undefined =>
    onlyType(
      topic,
      driver.endpoints(topic, each).map(({ type }) => type),
    );
  return typeIn(role) ?? typeIn(role === 'publisher' ? 'subscriber' : 'publisher');
}

/** The services or actions of one node, or else all that have a server or a client. */
export function offers({ driver }: Network, kind: ServerKind, node?: string): NamesAndTypes {
  const services = driver.services(node);
  if (kind === 'service') return services;
  return new Map(
    [...services]
      .filter(([name]) => name.endsWith(SEND_GOAL))
      .map(([name, types]) => [name.slice(0, -SEND_GOAL.length), types.map((type) => type.replace(/_SendGoal$/, ''))]),
  );
}

export function serversOf(network: Network, kind: ServerKind, name: string): { node: string; type: string }[] {
  if (!offers(network, kind).has(name)) return [];
  const servers = network.ghosts.present() ? replyEndpoints(network, kind, name) : [];
  if (servers.length === 0) {
    return [...new Set(network.driver.nodes())].flatMap((node) =>
      (offers(network, kind, node).get(name) ?? []).map((type) => ({ node, type })),
    );
  }
  // Asked by name, the graph may answer for a node's earlier life.
  const typesOf = (node: string): readonly string[] =>
    offers(network, kind, node).get(name) ?? offers(network, kind).get(name) ?? [];
  return network.ghosts
    .livingEndpoints(servers)
    .flatMap(({ node }) => (node === undefined ? [] : typesOf(node).map((type) => ({ node, type }))));
}

/** An action is known by the service that takes its goals. */
const serviceOf = (kind: ServerKind, name: string): string => (kind === 'service' ? name : name + SEND_GOAL);

/** The servers or the clients of a service or an action. */
export function peersOf(network: Network, kind: ServerKind, name: string, role: 'server' | 'client' = 'server'): Peers {
  return network.peers(role, serviceOf(kind, name));
}

function replyEndpoints({ driver }: Network, kind: ServerKind, name: string): Endpoint[] {
  return driver.servers(serviceOf(kind, name));
}

/** A client takes a server that was killed for one that is available. */
export function hasGhostServer(network: Network, kind: ServerKind, name: string): boolean {
  const servers = network.ghosts.present() ? replyEndpoints(network, kind, name) : [];
  return network.ghosts.livingEndpoints(servers).length < servers.length;
}

export function isServed(network: Network, kind: ServerKind, name: string, client: { available(): boolean }): boolean {
  return client.available() && (!hasGhostServer(network, kind, name) || serversOf(network, kind, name).length > 0);
}

export function explainNode(network: Network, node: string): string {
  if (network.otherNodes().includes(node)) return '';
  const gone = network.ghosts.explain([node]);
  if (gone) return gone;
  return `\nThere is no node ${node}.${alternatives(node, network.otherNodes(), 'Nodes')}${emptyGraph(network)}`;
}

export function explainServer(network: Network, kind: ServerKind, name: string, type?: string): string {
  const servers = serversOf(network, kind, name);
  const describeServer = (server: { node: string; type: string }): string => {
    const mismatch = type && server.type !== type ? ` as ${server.type}, not ${type}` : '';
    return `\n${server.node} serves it${mismatch}.`;
  };
  if (servers.length > 0) return withoutRepeats(servers.map(describeServer));
  const gone = network.ghosts.explain(replyEndpoints(network, kind, name).map(({ node }) => node));
  if (gone) return gone;
  const served = network.otherNodes().flatMap((node) => [...offers(network, kind, node).keys()]);
  const plural = kind === 'service' ? 'Services' : 'Actions';
  return `\nNo node serves ${name}.${alternatives(name, served, plural)}${emptyGraph(network)}`;
}

/** Says who is on the other side, `role`, of a topic, and what keeps them from talking to our type and policies. */
export function explainTopic(
  network: Network,
  topic: string,
  role: Role,
  type?: string,
  ours: readonly Policies[] = [],
): string {
  const { driver } = network;
  const verb = role === 'publisher' ? 'publishes' : 'subscribes to';
  const known = driver.endpoints(topic, role).filter(({ node }) => role === 'publisher' || node !== driver.name);
  const peers = network.ghosts.livingEndpoints(known);
  if (peers.length === 0) {
    if (known.length > 0) return network.ghosts.explain(known.map(({ node }) => node));
    const used = network.otherNodes().flatMap((node) => [...driver.topics({ node, role }).keys()]);
    return `\nNo node ${verb} ${topic}.${alternatives(topic, used, `Topics with a ${role}`)}${emptyGraph(network)}`;
  }
  const describePeer = ({ node = 'A node', type: theirs, policies }: Endpoint): string => {
    const who = node === driver.name ? 'The test' : node;
    const line = `\n${who} ${verb} it`;
    if (type && theirs !== type) return `${line} as ${theirs}, not ${type}.`;
    const clashes = ours.map((own) =>
      role === 'publisher' ? incompatibility(policies, own) : incompatibility(own, policies),
    );
    const allClash = clashes.length > 0 && clashes.every(Boolean);
    return allClash ? `${line} with incompatible QoS: ${clashes[0]}.` : `${line}.`;
  };
  return withoutRepeats(peers.map(describePeer));
}

/** The full name of the type of a service or an action. */
export function serverTypeName(kind: ServerKind, given: string): string {
  return fullTypeName(given, kind === 'service' ? 'srv' : 'action');
}
