// What images and point clouds share: a header, and rows of bytes.
import { AssertionFailure } from '../../launch/input/errors.js';
import { isList, show } from '../../launch/input/options.js';
import { defineList, peek } from '../messages/lazy-lists.js';
import type { Time } from '../messages/time.js';

/** What a message to publish may have as its stamp. */
export type AnyStamp = Time | 'now';

/** A `std_msgs/msg/Header`. */
export type Header<Stamp = AnyStamp> = { stamp: Stamp; frame_id: string };

export interface HeaderOptions<Stamp> {
  /** By default the stamp is zero, and the frame has no name. */
  readonly header?: Partial<Header<Stamp>>;
}

export function fullHeader<Stamp>(header: Partial<Header<Stamp>> = {}): Header<Stamp> {
  const { stamp = { sec: 0, nanosec: 0 } as Stamp, frame_id = '', ...rest } = header;
  return { stamp, frame_id, ...rest };
}

/** Gives a message its `data` as a received message has it: an array that is made only if it is read. */
export function withData<T extends { data: number[] }>(message: T, bytes: Uint8Array): T {
  defineList(message, 'data', bytes);
  return message;
}

/** The size of a message's rows, and the names of the fields that give it. */
interface Rows {
  readonly height: number;
  readonly step: number;
  readonly stepName: string;
  /** How many bytes of each row are in use. */
  readonly used: number;
}

/** The bytes of a message, which must be as many as its other fields say. `subject` is such as `The image`. */
export function viewOfData(subject: string, message: object, { height, step, stepName, used }: Rows): DataView {
  const data = peek(message, 'data');
  if (!isList(data)) throw new AssertionFailure(`${subject} has no list of bytes as its data, but ${show(data)}.`);
  if (height > 0 && step < used) {
    throw new AssertionFailure(`${subject} is malformed: its ${stepName} is ${step}, but a row takes ${used} bytes.`);
  }
  if (data.length !== height * step) {
    throw new AssertionFailure(
      `${subject} is malformed: its data has ${data.length} bytes, but height × ${stepName} is ${height * step}.`,
    );
  }
  const bytes = data instanceof Uint8Array ? data : new Uint8Array(data as ArrayLike<number>);
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
