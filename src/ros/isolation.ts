import { LaunchError } from '../launch/errors.js';
import { tryListen } from '../testing/free-port.js';
import { localCycloneUri } from './cyclone-config.js';
import { setEnvironment, type Variables } from './process-environment.js';

/** A launch's own corner of the ROS network. */
export interface Isolation {
  readonly environment: Variables;
  release(): void;
}

// As in ament's domain_coordinator, so that Python tests running alongside stay apart.
const FIRST_PORT = 32768;
const DOMAIN_COUNT = 100;

/** What keeps discovery on this machine. */
export function localDiscovery({ ROS_DISTRO = '', CYCLONEDDS_URI }: Variables, scratchDir: string): Variables {
  return {
    // Distributions are named in alphabetical order. Iron replaced this variable with the next, and warns of it.
    ROS_LOCALHOST_ONLY: ROS_DISTRO < 'iron' ? '1' : undefined,
    ROS_AUTOMATIC_DISCOVERY_RANGE: 'LOCALHOST',
    ROS_STATIC_PEERS: undefined,
    ROS_DISCOVERY_SERVER: undefined,
    ROS_SUPER_CLIENT: undefined,
    CYCLONEDDS_URI: localCycloneUri(CYCLONEDDS_URI, scratchDir),
  };
}

/** Reserves a domain. Until the release this process is in it too, and so is whatever a test runs by itself. */
export async function isolate(scratchDir: string): Promise<Isolation> {
  const offset = Math.floor(Math.random() * DOMAIN_COUNT);
  for (let attempt = 0; attempt < DOMAIN_COUNT; attempt++) {
    const domain = 1 + ((offset + attempt) % DOMAIN_COUNT);
    const claim = await tryListen({ port: FIRST_PORT + domain, host: '0.0.0.0' });
    if (!claim) continue;
    const environment = { ROS_DOMAIN_ID: String(domain), ...localDiscovery(process.env, scratchDir) };
    const restore = setEnvironment(environment);
    return {
      environment,
      release() {
        restore();
        claim.close();
      },
    };
  }
  throw new LaunchError(`All ${DOMAIN_COUNT} ROS domains are reserved by other tests on this machine. Run fewer at once, or pass --no-isolate.`);
}
