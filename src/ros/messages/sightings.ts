import type { Resource } from '../../launch/model/contract.js';

/** Whoever listens to a topic. It is known by its identity, so each has one such object. */
interface Witness {
  /** It gets no message from before this time. */
  readonly hearsFrom: number;
}

/** The witness of all that is sent, which is never a copy of something earlier. */
export const SENDER: Witness = { hearsFrom: Infinity };

/** A message that some part of launchtest saw. */
export interface Sighting {
  readonly topic: string;
  readonly type: string;
  /** They are read a moment later, and must stay as they are. */
  readonly bytes: Uint8Array;
  readonly direction: 'received' | 'sent';
  /** A message that several witnesses saw is shown once. */
  readonly witness: Witness;
}

export interface Sightings {
  /** Takes every message, however many and large. It is quick, and never throws. */
  add(sighting: Sighting): void;
}

/** Where messages go to be shown in the HTML page. There is nothing unless the run has such a page. */
export const sightings: Resource<Sightings | undefined> = () => undefined;
