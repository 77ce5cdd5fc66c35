import { LaunchError } from '../../launch/input/errors.js';
import { tryListen } from '../../testing/free-port.js';
import { localCycloneUri } from './cyclone-config.js';
import { setEnvironment, type Variables } from './process-environment.js';

/** A launch's own corner of the ROS network. */
export interface Isolation {
  readonly environment: Variables;
  /** Gives the variables that keep a program in `cwd` inside, whatever it was `asked` to have. */
  pin(asked: Variables, cwd: string): Variables;
  /** Brings this process back in, after code that may have assigned to `process.env`. */
  rejoin(): void;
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

function overruled(name: string, value: string): string {
  if (name === 'CYCLONEDDS_URI') {
    return (
      'The launch sets CYCLONEDDS_URI. Its interfaces, peers and multicast settings are left out, ' +
      'to keep the launch on this machine. To use it as it is, pass --no-isolate.'
    );
  }
  return (
    `The launch sets ${name} to '${value}', which is ignored, to keep the launch isolated. ` +
    'To use that value, pass --no-isolate.'
  );
}

function pinning(
  own: Variables,
  shell: Variables,
  scratchDir: string,
  warn: (message: string) => void,
): Isolation['pin'] {
  const warned = new Set<string>();
  return (asked, cwd) => {
    // A copy of `process.env` holds the shell's values or the launch's, and asks for nothing.
    const changed = Object.keys(own).filter((name) => ![undefined, own[name], shell[name]].includes(asked[name]));
    for (const name of changed) {
      if (!warned.has(name)) warn(overruled(name, asked[name]!));
      warned.add(name);
    }
    return changed.includes('CYCLONEDDS_URI')
      ? { ...own, CYCLONEDDS_URI: localCycloneUri(asked.CYCLONEDDS_URI, scratchDir, cwd) }
      : own;
  };
}

/** Reserves a domain. Until the release this process is in it too, and so is whatever a test runs by itself. */
export async function isolate(scratchDir: string, warn: (message: string) => void): Promise<Isolation> {
  const offset = Math.floor(Math.random() * DOMAIN_COUNT);
  for (let attempt = 0; attempt < DOMAIN_COUNT; attempt++) {
    const domain = 1 + ((offset + attempt) % DOMAIN_COUNT);
    const claim = await tryListen({ port: FIRST_PORT + domain, host: '0.0.0.0' });
    if (!claim) continue;
    const environment = { ROS_DOMAIN_ID: String(domain), ...localDiscovery(process.env, scratchDir) };
    const pin = pinning(environment, { ...process.env }, scratchDir, warn);
    const restore = setEnvironment(environment);
    return {
      environment,
      pin,
      rejoin: () => void setEnvironment(pin(process.env, process.cwd())),
      release() {
        restore();
        claim.close();
      },
    };
  }
  throw new LaunchError(
    `All ${DOMAIN_COUNT} ROS domains are reserved by other tests on this machine. ` +
      'Run fewer at once, or pass --no-isolate.',
  );
}
