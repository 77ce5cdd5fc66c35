import { localCycloneUri } from './cyclone-config.js';
import { readsLocalhostOnly } from './distributions.js';
import { stopOwnDaemon } from './domain-daemon.js';
import { reserveDomain } from './domains.js';
import { localFastDds, profileVariables } from './fast-dds-config.js';
import { setEnvironment, type Variables } from './process-environment.js';

type Warn = (message: string) => void;

/** A launch's own corner of the ROS network. */
export interface Isolation {
  readonly environment: Variables;
  /** Gives the variables that keep a program in `cwd` inside, whatever it was `asked` to have. */
  pin(asked: Variables, cwd: string): Variables;
  /** Brings this process back in, after code that may have assigned to `process.env`. */
  rejoin(): void;
  release(): Promise<void>;
}

/** What keeps discovery on this machine. */
export function localDiscovery(environment: Variables, scratchDir: string, warn: Warn = () => {}): Variables {
  return {
    ROS_LOCALHOST_ONLY: readsLocalhostOnly(environment) ? '1' : undefined,
    ROS_AUTOMATIC_DISCOVERY_RANGE: 'LOCALHOST',
    ROS_STATIC_PEERS: undefined,
    CYCLONEDDS_URI: localCycloneUri(environment, scratchDir, '.'),
    ...localFastDds(environment, scratchDir, '.', warn),
  };
}

function overruled(name: string, asked: Variables, shell: Variables): string {
  if (name === 'CYCLONEDDS_URI' || profileVariables(shell).includes(name)) {
    return (
      `The launch sets ${name}. Its interfaces, peers and multicast settings are left out, ` +
      'to keep the launch on this machine. To use it as it is, pass --no-isolate.'
    );
  }
  return (
    `The launch sets ${name} to '${asked[name]}', which is ignored, to keep the launch isolated. ` +
    'To use that value, pass --no-isolate.'
  );
}

function pinning(own: Variables, shell: Variables, scratchDir: string, warn: Warn): Isolation['pin'] {
  const warned = new Set<string>();
  return (asked, cwd) => {
    // A copy of `process.env` holds the shell's values or the launch's, and asks for nothing.
    const changed = Object.keys(own).filter((name) => ![undefined, own[name], shell[name]].includes(asked[name]));
    for (const name of changed) {
      if (!warned.has(name)) warn(overruled(name, asked, shell));
      warned.add(name);
    }
    const wanted = { ...shell, ...Object.fromEntries(changed.map((name) => [name, asked[name]])) };
    return {
      ...own,
      ...(changed.includes('CYCLONEDDS_URI') && { CYCLONEDDS_URI: localCycloneUri(wanted, scratchDir, cwd) }),
      // Fast DDS also looks for profiles in the program's working directory.
      ...localFastDds(wanted, scratchDir, cwd, warn),
    };
  };
}

function withoutRepeats(warn: Warn): Warn {
  const said = new Set<string>();
  return (message) => {
    if (!said.has(message)) warn(message);
    said.add(message);
  };
}

/** Reserves a domain. Until the release this process is in it too, and so is whatever a test runs by itself. */
export async function isolate(scratchDir: string, warn: Warn): Promise<Isolation> {
  const shell = { ...process.env };
  const warnOnce = withoutRepeats(warn);
  const discovery = localDiscovery(shell, scratchDir, warnOnce);
  const reservation = await reserveDomain();
  const environment = { ROS_DOMAIN_ID: String(reservation.domain), ...discovery };
  const pin = pinning(environment, shell, scratchDir, warnOnce);
  const restore = setEnvironment(environment);
  return {
    environment,
    pin,
    rejoin: () => void setEnvironment(pin(process.env, process.cwd())),
    async release() {
      restore();
      await stopOwnDaemon(reservation.domain).finally(reservation.release);
    },
  };
}
