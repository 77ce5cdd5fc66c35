import { delay } from '../../../process/clock.js';
import { Deadline } from './deadline.js';
import type { Network } from './network.js';
import { canBePinged, Ping } from './ping.js';

const PATIENCE_SECONDS = 1;
/** For a node that cannot be asked, there is no sign to wait for. */
const BLIND_SECONDS = 0.15;

async function greetNode(network: Network, node: string, patience: Deadline): Promise<void> {
  const hasService = (): true | undefined => canBePinged(network.driver, node) || undefined;
  const askable = await network.within(hasService, BLIND_SECONDS, patience.signal);
  if (!askable) return;
  const ping = new Ping(network.connect(), node);
  await network.within(() => ping.answered() || undefined, patience.left, patience.signal).finally(() => ping.close());
}

/**
 * Discovery is one-sided: that we have matched a node does not mean that it has matched us, and until then
 * messages are lost. Endpoints are announced in order, so a node that answers a new client knows of all our
 * earlier ones. This asks for no parameters, and gives up quietly on a node that is too busy to answer.
 */
export async function greet(
  network: Network,
  findNodes: () => (string | undefined)[],
  signal: AbortSignal,
): Promise<void> {
  const patience = new Deadline(PATIENCE_SECONDS, signal);
  const allNamed = (): true | undefined => !findNodes().includes(undefined) || undefined;
  await network.within(allNamed, BLIND_SECONDS, signal);
  const greetings = [...new Set(findNodes())].map((node) => {
    if (node === undefined) return delay(BLIND_SECONDS, signal);
    return network.connect().isOwn(node) ? undefined : greetNode(network, node, patience);
  });
  await Promise.all(greetings);
}
