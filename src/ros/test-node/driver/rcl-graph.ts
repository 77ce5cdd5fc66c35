import { joinNamespace } from '../../workspace/names.js';
import type { Endpoint, NamesAndTypes } from './driver.js';
import type { EndpointInfo, Library } from './library.js';
import type { Policies } from './qos.js';

// The values of rmw's enums.
const KEEP_LAST = 1;
const RELIABILITY = { reliable: 1, best_effort: 2 } as const;
const DURABILITY = { transient_local: 1, volatile: 2 } as const;
const LIVELINESS = { automatic: 1, manual_by_topic: 3 } as const;

/** In DDS, the start of an endpoint's id is that of its participant. */
const GUID_PREFIX_BYTES = 12;

export function toQos({ QoS }: Library, { depth, reliability, durability, liveliness }: Policies): object {
  return new QoS(KEEP_LAST, depth, RELIABILITY[reliability], DURABILITY[durability], LIVELINESS[liveliness]);
}

/** Middlewares spell "no limit" as 0, or as the largest time that they can hold. */
function limit({ seconds, nanoseconds }: EndpointInfo['qos_profile']['deadline']): number | undefined {
  if (seconds >= 2n ** 31n - 1n) return undefined;
  const total = Number(seconds) + nanoseconds / 1e9;
  return total || undefined;
}

export function toEndpoint({
  node_name: name,
  node_namespace: namespace,
  topic_type: type,
  endpoint_gid: gid,
  qos_profile: qos,
}: EndpointInfo): Endpoint {
  return {
    id: gid.join(),
    participant: gid.slice(0, GUID_PREFIX_BYTES).join(),
    node: name === '_NODE_NAME_UNKNOWN_' ? undefined : joinNamespace(namespace, name),
    type,
    policies: {
      depth: qos.depth,
      reliability: qos.reliability === RELIABILITY.best_effort ? 'best_effort' : 'reliable',
      durability: qos.durability === DURABILITY.transient_local ? 'transient_local' : 'volatile',
      liveliness: qos.liveliness === LIVELINESS.manual_by_topic ? 'manual_by_topic' : 'automatic',
      deadline: limit(qos.deadline),
      lease: limit(qos.liveliness_lease_duration),
    },
  };
}

export function toMap(listing: readonly { name: string; types: string[] }[]): NamesAndTypes {
  return new Map(listing.map(({ name, types }) => [name, types]));
}

/** Asks about one node. rcl throws if that has left the graph, which is no error here. */
export function listByNode(
  node: string,
  list: (name: string, namespace: string) => { name: string; types: string[] }[],
): NamesAndTypes {
  const at = node.lastIndexOf('/');
  try {
    return toMap(list(node.slice(at + 1), node.slice(0, at) || '/'));
  } catch {
    return new Map();
  }
}
