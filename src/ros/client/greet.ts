import { delay } from '../../process/clock.js';
import { Deadline, type Network } from './network.js';

const PATIENCE_SECONDS = 1;
const RESEND_SECONDS = 0.25;
/** For a node that cannot be asked, there is no sign to wait for. */
const BLIND_SECONDS = 0.15;

async function greetNode(network: Network, node: string, patience: Deadline): Promise<void> {
  const service = `${node}/get_parameter_types`;
  const { driver } = network;
  if (!(await network.within(() => driver.services(node).has(service) || undefined, BLIND_SECONDS, patience.signal))) return;
  const client = driver.client(service, 'rcl_interfaces/srv/GetParameterTypes');
  try {
    await network.within(() => client.available() || undefined, patience.left, patience.signal);
    const replies: (() => unknown)[] = [];
    do replies.push(network.settled(client.call({ names: [] })));
    while (!(await network.within(() => replies.find((reply) => reply()), Math.min(RESEND_SECONDS, patience.left), patience.signal)) && patience.left > 0);
  } finally {
    client.close();
  }
}

/**
 * Discovery is one-sided: that we have matched a node does not mean that it has matched us, and until then
 * messages are lost. Endpoints are announced in order, so a node that answers a new client knows of all our
 * earlier ones. This asks for no parameters, and gives up quietly on a node that is too busy to answer.
 */
export async function greet(network: Network, findNodes: () => (string | undefined)[], signal: AbortSignal, seconds = PATIENCE_SECONDS): Promise<void> {
  const patience = new Deadline(seconds, signal);
  await network.within(() => !findNodes().includes(undefined) || undefined, BLIND_SECONDS, signal);
  await Promise.all([...new Set(findNodes())].map((node) => (node === undefined ? delay(BLIND_SECONDS, signal) : network.isOwn(node) || greetNode(network, node, patience))));
}
