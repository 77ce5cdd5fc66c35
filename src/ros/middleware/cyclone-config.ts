import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { readsLocalhostOnly } from './distributions.js';
import { PROCESSES_IN_A_DOMAIN } from './domains.js';
import { storeCopy } from './edited-copy.js';
import type { Variables } from './process-environment.js';

/** Under `ROS_LOCALHOST_ONLY`, ROS names this interface itself. Later distributions name none. */
const LOOPBACK = '<Interfaces><NetworkInterface address="127.0.0.1"/></Interfaces>';

/** Loopback seldom has multicast, so each process takes an index, and looks for the others at theirs. */
function localDiscovery(interfaces: string): string {
  return (
    `<CycloneDDS><Domain><General>${interfaces}<AllowMulticast>false</AllowMulticast></General>` +
    '<Discovery><ParticipantIndex>auto</ParticipantIndex>' +
    `<MaxAutoParticipantIndex>${PROCESSES_IN_A_DOMAIN - 1}</MaxAutoParticipantIndex>` +
    '<Peers><Peer address="127.0.0.1"/></Peers></Discovery></Domain></CycloneDDS>'
  );
}

/**
 * Closing a publisher or a client blocks until its readers have acknowledged, by default for up to 1 s. A killed
 * node never does.
 */
const BRIEF_LINGER = '<WriterLingerDuration>100 ms</WriterLingerDuration>';
/** The default holds a third of a 720p image, and what overflows is sent again later. The kernel may grant less. */
const LARGE_BUFFER = '<SocketReceiveBufferSize max="16 MiB"/>';
const TEST_NODE = `<CycloneDDS><Domain><Internal>${BRIEF_LINGER}${LARGE_BUFFER}</Internal></Domain></CycloneDDS>`;

/** They would lead off this machine, or clash with the loopback address, which Cyclone DDS refuses. */
const REPLACED = [
  'interfaces',
  'networkinterfaceaddress',
  'externalnetworkaddress',
  'externalnetworkmask',
  'transport',
  'useipv6',
  'peers',
  'allowmulticast',
  'participantindex',
  'maxautoparticipantindex',
];

const TAG = /<!--[^]*?-->|<\?[^]*?\?>|<(\/?)([\w:]*)(?:"[^"]*"|'[^']*'|[^>"'])*>/g;

const INLINE_SOURCE = /^[^]*?>(?=\s*,)|^[^]*/;
const FILE_SOURCE = /^[^,]*/;

/** A name may be cut short, as long as it still means one element. */
function isReplaced(name: string): boolean {
  const start = name.toLowerCase();
  const ambiguous = start.length < 4 || start === 'inter';
  return !ambiguous && REPLACED.some((each) => each.startsWith(start));
}

function depthChange(tag: string): number {
  if (tag.startsWith('</')) return -1;
  return tag.endsWith('/>') ? 0 : 1;
}

/**
 * Cyclone DDS lets text in the variable shorten names, close with `</>`, and leave elements open, so this is no job
 * for an XML parser.
 */
function withoutNetwork(xml: string): string {
  let kept = '';
  let from = 0;
  let depth = 0;
  for (const { 0: tag, 1: closing, 2: name, index } of xml.matchAll(TAG)) {
    if (name === undefined) continue;
    if (depth === 0) {
      if (closing || !isReplaced(name)) continue;
      kept += xml.slice(from, index);
    }
    depth += depthChange(tag);
    from = index + tag.length;
  }
  return depth > 0 ? kept : kept + xml.slice(from);
}

/** Splits the variable at the commas between its files and pieces of XML. */
function sourcesOf(uri: string): string[] {
  const rest = uri.replace(/^[\s,]+/, '');
  if (rest === '') return [];
  const [first] = (rest.startsWith('<') ? INLINE_SOURCE : FILE_SOURCE).exec(rest)!;
  return [first, ...sourcesOf(rest.slice(first.length))];
}

function localFile(source: string, scratchDir: string, cwd: string): string {
  const path = resolve(cwd, source.trim().replace(/^file:\/\//, ''));
  let xml: string;
  try {
    xml = readFileSync(path, 'utf8');
  } catch {
    // Cyclone DDS reports it, and a launch without ROS does not care.
    return source;
  }
  return `file://${storeCopy(scratchDir, 'cyclonedds', withoutNetwork(xml))}`;
}

/**
 * A `CYCLONEDDS_URI` that keeps the user's tuning, but not their interfaces and peers. Edited files go into
 * `scratchDir`.
 */
export function localCycloneUri(environment: Variables, scratchDir: string, cwd: string): string {
  const own = sourcesOf(environment.CYCLONEDDS_URI ?? '').map((source) =>
    source.startsWith('<') ? withoutNetwork(source) : localFile(source, scratchDir, cwd),
  );
  const discovery = localDiscovery(readsLocalhostOnly(environment) ? '' : LOOPBACK);
  // It comes first, because the last piece may leave its elements open.
  return [discovery, ...own].join(',');
}

/** The `CYCLONEDDS_URI` of the test node, given that of the launch. */
export function testNodeCycloneUri(uri: string | undefined): string {
  return uri ? `${TEST_NODE},${uri}` : TEST_NODE;
}
