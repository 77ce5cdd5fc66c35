// The QoS that a topic's publishers offered, in rosbag2's YAML. Up to Iron that has rmw's numbers, and later names.
import type { BagTopic } from './bag-file.js';
import { library } from './libraries.js';

interface Offer {
  readonly reliability: 'reliable' | 'best_effort';
  readonly durability: 'volatile' | 'transient_local';
  readonly liveliness: 'automatic' | 'manual_by_topic';
}

const NUMBERS = { reliable: 1, best_effort: 2, transient_local: 1, volatile: 2, automatic: 1, manual_by_topic: 3 };
const KEEP_LAST = 1;
/** rosbag2's own player publishes with this depth, whatever was recorded. */
const DEPTH = 10;
const NO_LIMIT = { sec: 0, nsec: 0 };

function profilesOf({ offers }: BagTopic): Record<string, unknown>[] {
  const profiles: unknown = library('yaml').parse(offers, { schema: 'failsafe', logLevel: 'silent' });
  return Array.isArray(profiles) ? profiles.map(Object) : [];
}

/** One offer that every subscriber of the recorded publishers accepts. Absent if the bag does not tell. */
export function strongestOffer(topics: readonly BagTopic[]): Offer | undefined {
  const profiles = topics.flatMap(profilesOf);
  if (profiles.length === 0) return undefined;
  const has = (policy: keyof Offer, value: keyof typeof NUMBERS) => (profile: Record<string, unknown>) =>
    profile[policy] === value || Number(profile[policy]) === NUMBERS[value];
  return {
    reliability: profiles.every(has('reliability', 'best_effort')) ? 'best_effort' : 'reliable',
    durability: profiles.some(has('durability', 'transient_local')) ? 'transient_local' : 'volatile',
    liveliness: profiles.some(has('liveliness', 'manual_by_topic')) ? 'manual_by_topic' : 'automatic',
  };
}

/** It has the numbers, which every version reads. */
export function writeOffers(offers: readonly Offer[]): string {
  const profiles = offers.map(({ reliability, durability, liveliness }) => ({
    history: KEEP_LAST,
    depth: DEPTH,
    reliability: NUMBERS[reliability],
    durability: NUMBERS[durability],
    deadline: NO_LIMIT,
    lifespan: NO_LIMIT,
    liveliness: NUMBERS[liveliness],
    liveliness_lease_duration: NO_LIMIT,
    avoid_ros_namespace_conventions: false,
  }));
  return offers.length === 0 ? '' : library('yaml').stringify(profiles, { aliasDuplicateObjects: false });
}
