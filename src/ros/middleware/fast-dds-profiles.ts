// Closes what ROS's own variables leave open in Fast DDS: they add to a user's profile, and take nothing from it.
import { PROCESSES_IN_A_DOMAIN } from './domains.js';
import { XmlElement } from './xml-element.js';

const LOOPBACK = '127.0.0.1';
const OWN_NAME = 'launchtest';
const FIRST_REQUEST_NANOSECONDS = 5_000_000;

/** They name addresses, servers or interfaces, or give all processes one identity. */
const REPLACED = new Set([
  // Of a transport.
  'interfaceWhiteList',
  'interfaces',
  'maxInitialPeersRange',
  'netmask_filter',
  // Of a participant.
  'builtinTransports',
  'default_external_unicast_locators',
  'defaultMulticastLocatorList',
  'defaultUnicastLocatorList',
  'discoveryProtocol',
  'discoveryServersList',
  'easy_mode_ip',
  'initialPeersList',
  'metatraffic_external_unicast_locators',
  'metatrafficMulticastLocatorList',
  'metatrafficUnicastLocatorList',
  'mutation_tries',
  'participantID',
  'prefix',
  // Of a writer or a reader.
  'external_unicast_locators',
  'multicastLocatorList',
  'unicastLocatorList',
]);

const element = (...parts: ConstructorParameters<typeof XmlElement>): XmlElement => new XmlElement(...parts);

/** What an element holds if it is a `wrapper`, or else the element itself. */
function unwrap(elements: readonly XmlElement[], wrapper: string): XmlElement[] {
  return elements.flatMap((each) => (each.name === wrapper ? each.children : [each]));
}

/** Fast DDS keeps the first profile of each kind and name. */
function withoutRepeats(profiles: readonly XmlElement[]): XmlElement[] {
  const seen = new Set<string>();
  return profiles.filter((profile) => {
    const name = profile.attributes.profile_name ?? profile.textOf('transport_id');
    const key = `${profile.name} ${name}`;
    const repeated = name !== undefined && seen.has(key);
    seen.add(key);
    return !repeated;
  });
}

function confineTransport(transport: XmlElement): void {
  if (transport.textOf('type') !== 'UDPv4') return;
  transport.children.push(
    element('interfaceWhiteList', [element('address', LOOPBACK)]),
    element('maxInitialPeersRange', String(PROCESSES_IN_A_DOMAIN)),
  );
}

/** The ids of those of a participant's transports that stay on this machine. */
function localTransportIds(rtps: XmlElement, transports: readonly XmlElement[], ownUdp: boolean): string[] {
  const used = rtps.all('userTransports').flatMap(({ children }) => children.map(({ text }) => text.trim()));
  const typeOf = (id: string): string | undefined =>
    transports.find((each) => each.textOf('transport_id') === id)?.textOf('type');
  const kept = used.filter((id) => typeOf(id) === 'UDPv4' || typeOf(id) === 'SHM');
  const hasUdp = kept.some((id) => typeOf(id) === 'UDPv4');
  return ownUdp && !hasUdp ? [...kept, OWN_NAME] : kept;
}

function confineParticipant(participant: XmlElement, transports: readonly XmlElement[], ownUdp: boolean): void {
  const rtps = participant.ensure('rtps');
  // By default, the 102nd process would find no port.
  rtps.ensure('builtin').children.push(element('mutation_tries', String(PROCESSES_IN_A_DOMAIN - 1)));
  const ids = localTransportIds(rtps, transports, ownUdp).map((id) => element('transport_id', id));
  rtps.prune(new Set(['userTransports']));
  // Fast DDS refuses an empty list.
  if (ids.length > 0) rtps.children.push(element('userTransports', ids));
}

/**
 * Joins the top elements of the user's profile files into one file that keeps their tuning, and stays on loopback.
 *
 * `ownUdp` is for Iron and later. There, the transport that ROS adds looks for other processes at only 32 ports, and
 * listens on every interface, so a machine that has this one as a static peer joins in. A transport of the profile
 * looks at all ports. It also binds first, which leaves that of ROS nothing to listen on.
 */
export function localProfiles(roots: readonly XmlElement[], ownUdp: boolean): string {
  const ownTransport = element('transport_descriptor', [element('transport_id', OWN_NAME), element('type', 'UDPv4')]);
  const sections = unwrap(roots, 'dds');
  const listed = sections.filter(({ name }) => name === 'profiles').flatMap(({ children }) => children);
  const everything = element('', withoutRepeats([...unwrap(listed, 'transport_descriptors'), ownTransport]));
  everything.prune(REPLACED);

  const transports = everything.all('transport_descriptor');
  const rest = everything.children.filter((each) => !transports.includes(each));
  // A transport must stand before the participant that uses it.
  const profiles = element('profiles', [element('transport_descriptors', transports), ...rest]);
  if (!profiles.all('participant').some(({ attributes }) => attributes.is_default_profile === 'true')) {
    profiles.children.push(element('participant', [], { profile_name: OWN_NAME, is_default_profile: 'true' }));
  }
  for (const transport of transports) confineTransport(transport);
  for (const participant of profiles.all('participant')) confineParticipant(participant, transports, ownUdp);
  return String(element('dds', [...sections.filter(({ name }) => name !== 'profiles'), profiles]));
}

/**
 * A reader that has missed its writer's first heartbeat asks for another only after 70 ms, and the names of nodes come
 * that much later. This shortens the time, in what `localProfiles` has made, unless the user has set up a reader.
 */
export function withPromptReaders(profiles: string): string | undefined {
  const isOwn = profiles.includes(String(element('transport_id', OWN_NAME)));
  if (!isOwn || /<(?:data_reader|subscriber)\b/.test(profiles)) return undefined;
  const delay = [element('sec', '0'), element('nanosec', String(FIRST_REQUEST_NANOSECONDS))];
  const times = element('times', [element('initialAcknackDelay', delay)]);
  const reader = element('data_reader', [times], { profile_name: OWN_NAME, is_default_profile: 'true' });
  return profiles.replace('</profiles>', `${reader}</profiles>`);
}
