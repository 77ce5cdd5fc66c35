import { LaunchError } from '../../launch/input/errors.js';
import { readProcFile } from '../../process/marks.js';
import { tryListen } from '../../testing/free-port.js';
import { hasDaemon } from './domain-daemon.js';

// As in ament's domain_coordinator, so that Python tests running alongside stay apart.
const FIRST_CLAIM_PORT = 32768;
const DOMAIN_COUNT = 100;

// DDS gives each domain a range of UDP ports, and each process in it two of them, after the first ten.
const FIRST_DDS_PORT = 7400;
const PORTS_OF_A_DOMAIN = 250;
export const PROCESSES_IN_A_DOMAIN = (PORTS_OF_A_DOMAIN - 10) / 2;

interface Reservation {
  readonly domain: number;
  release(): void;
}

/** The domains in which a program on this machine has a port open. */
function inhabitedDomains(): number[] {
  const sockets = readProcFile('self', 'net/udp') + readProcFile('self', 'net/udp6');
  const ports = [...sockets.matchAll(/^ *\d+: \w+:(\w+)/gm)].map(([, hex]) => Number.parseInt(hex!, 16));
  return ports.map((port) => Math.floor((port - FIRST_DDS_PORT) / PORTS_OF_A_DOMAIN));
}

/** Draws a domain that no other test holds, and that has none of the user's nodes, now or from their shell later. */
export async function reserveDomain(): Promise<Reservation> {
  const avoided = new Set([Number(process.env.ROS_DOMAIN_ID), ...inhabitedDomains()]);
  const offset = Math.floor(Math.random() * DOMAIN_COUNT);
  for (let attempt = 0; attempt < DOMAIN_COUNT; attempt++) {
    const domain = 1 + ((offset + attempt) % DOMAIN_COUNT);
    if (avoided.has(domain)) continue;
    const claim = await tryListen({ port: FIRST_CLAIM_PORT + domain, host: '0.0.0.0' });
    if (!claim) continue;
    if (!(await hasDaemon(domain))) return { domain, release: () => claim.close() };
    claim.close();
  }
  throw new LaunchError(
    `All ${DOMAIN_COUNT} ROS domains are reserved by other tests on this machine, or in use. ` +
      'Run fewer at once, or pass --no-isolate.',
  );
}
