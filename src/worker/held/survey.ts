import { LaunchError } from '../../launch/input/errors.js';
import type { LaunchView } from '../../launch/model/contract.js';
import type { LaunchedProcess } from '../../launch/processes/launched-process.js';
import { now } from '../../process/clock.js';
import type { Offer, Survey } from '../../protocol/held.js';
import { readGraph } from '../../ros/evidence/read-graph.js';
import type { NamesAndTypes } from '../../ros/test-node/driver/driver.js';
import { offers, type ServerKind } from '../../ros/test-node/network/graph.js';
import type { Network } from '../../ros/test-node/network/network.js';
import { rosNetwork } from '../../ros/test-node/network/ros-network.js';

/** Actions and parameters have views of their own. */
const PLUMBING =
  /\/_action\/|\/(?:(?:describe|get|list|set)_parameters(?:_atomically)?|get_parameter_types|get_type_description)$/;

function listed(all: readonly NamesAndTypes[]): Offer[] {
  const found = new Map<string, Offer>();
  for (const [name, types] of all.flatMap((each) => [...each])) {
    for (const type of types) found.set(`${name} ${type}`, { name, type });
  }
  return [...found.values()].filter(({ name }) => !PLUMBING.test(name)).sort((a, b) => a.name.localeCompare(b.name));
}

/** Asked as a whole, the graph also has the names that only a client uses. */
function served(network: Network, kind: ServerKind): Offer[] {
  return listed([...new Set(network.otherNodes())].map((node) => offers(network, kind, node)));
}

function describeProcess({ name, life, fate }: LaunchedProcess): Survey['processes'][number] {
  if (!life?.info.running) return { name, running: false, state: fate };
  const { pid, restarts } = life.info;
  return { name, running: true, state: `running with pid ${pid}${restarts > 0 ? `, in life ${restarts + 1}` : ''}` };
}

/** What there is to work with. The processes are there even without ROS. */
export function survey(launch: LaunchView): Survey {
  const processes = launch.processes.map(describeProcess);
  const network = launch.resource(rosNetwork);
  try {
    network.connect();
  } catch (error) {
    if (!(error instanceof LaunchError)) throw error;
    return { processes, problem: error.message, topics: [], services: [], actions: [] };
  }
  return {
    processes,
    graph: { ...readGraph(network), time: now(), atFailure: false },
    topics: listed([network.driver.topics()]),
    services: served(network, 'service'),
    actions: served(network, 'action'),
  };
}
