// Which of a bag's topics are played, under which names and with which QoS.
import { UsageError } from '../../../launch/input/errors.js';
import type { Bag } from '../../bags/bag.js';
import type { BagTopic } from '../../bags/bag-file.js';
import { strongestOffer } from '../../bags/offers.js';
import { selectTopics } from '../../bags/selection.js';
import { CLOCK } from '../../messages/time.js';
import { nameOf } from '../../messages/typed-names.js';
import { absoluteName } from '../../workspace/names.js';
import type { Qos } from '../driver/qos.js';
import { lockstepOf, type RemappedPlayback } from './play-options.js';

/** What the recorded nodes said about themselves. Played again, it would pass for the running nodes' own. */
const HOUSEKEEPING = /^\/(?:rosout|parameter_events|events\/(?:read|write)_split)$|\/_service_event$|\/_action\//;

export interface Track {
  readonly topic: BagTopic;
  /** The name to publish on. */
  readonly name: string;
  readonly qos: Qos;
}

function recordedQos(bag: Bag, { name }: BagTopic, inLockstep: boolean): Qos {
  const offer = strongestOffer(bag.entriesOf(name));
  const latched: Qos = name.endsWith('/tf_static') ? { durability: 'transient_local' } : {};
  // Lockstep must lose nothing, and a subscriber that asks for best effort accepts this too.
  const lossless: Qos = inLockstep ? { reliability: 'reliable' } : {};
  return { ...latched, ...offer, ...lossless };
}

/** The topics that the play itself has another use for, and the option that says so. */
function takenTopics(playback: RemappedPlayback): Map<string, string> {
  const taken = new Map<string, string>();
  const output = lockstepOf(playback)?.output;
  if (output) taken.set(absoluteName(nameOf(output), 'topic'), 'lockstep');
  if (playback.clock) taken.set(CLOCK, 'clock');
  return taken;
}

export function planTracks(bag: Bag, playback: RemappedPlayback): Track[] {
  const byTopic = <T>(pairs: readonly (readonly [string, T])[]): Map<string, T> =>
    new Map(pairs.map(([name, value]) => [bag.topic(name).name, value]));
  const names = byTopic(playback.remappings);
  const policies = byTopic(Object.entries(playback.qos ?? {}));
  const all = selectTopics(bag, playback).map((topic) => ({
    topic,
    name: absoluteName(names.get(topic.name) ?? topic.name, 'topic'),
    qos: { ...recordedQos(bag, topic, playback.lockstep !== undefined), ...policies.get(topic.name) },
  }));

  const taken = takenTopics(playback);
  if (playback.topics === undefined) return all.filter(({ name }) => !taken.has(name) && !HOUSEKEEPING.test(name));
  const clash = all.find(({ name }) => taken.has(name));
  if (!clash) return all;
  throw new UsageError(
    `${clash.name} cannot be played from the bag, since the ${taken.get(clash.name)} option uses it.`,
  );
}
