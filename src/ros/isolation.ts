import { LaunchError } from '../launch/errors.js';
import { tryListen } from '../testing/free-port.js';

/** A launch's own corner of the ROS network. */
export interface Isolation {
  /** Variables to set, or with `undefined` to remove. */
  readonly environment: Readonly<Record<string, string | undefined>>;
  release(): void;
}

// As in ament's domain_coordinator, so that Python tests running alongside stay apart.
const FIRST_PORT = 32768;
const DOMAIN_COUNT = 100;

export async function isolate(): Promise<Isolation> {
  const offset = Math.floor(Math.random() * DOMAIN_COUNT);
  for (let attempt = 0; attempt < DOMAIN_COUNT; attempt++) {
    const domain = 1 + ((offset + attempt) % DOMAIN_COUNT);
    const claim = await tryListen({ port: FIRST_PORT + domain, host: '0.0.0.0' });
    if (claim) return { environment: { ROS_DOMAIN_ID: String(domain) }, release: () => claim.close() };
  }
  throw new LaunchError(`All ${DOMAIN_COUNT} ROS domains are reserved by other tests on this machine. Run fewer at once, or pass --no-isolate.`);
}
