import type { Time } from '../messages/time.js';

export interface Vector3 {
  x: number;
  y: number;
  z: number;
}

export interface Quaternion extends Vector3 {
  w: number;
}

/** Rotates a point, and then moves it. */
export interface Transform {
  translation: Vector3;
  rotation: Quaternion;
}

/** A `geometry_msgs/msg/TransformStamped`. It takes points from the child frame into `header.frame_id`. */
export interface TransformStamped {
  header: { stamp: Time; frame_id: string };
  child_frame_id: string;
  transform: Transform;
}

export const IDENTITY: Transform = { translation: { x: 0, y: 0, z: 0 }, rotation: { x: 0, y: 0, z: 0, w: 1 } };

export function dot(a: Quaternion, b: Quaternion): number {
  return a.x * b.x + a.y * b.y + a.z * b.z + a.w * b.w;
}

function product(a: Quaternion, b: Quaternion): Quaternion {
  return {
    x: a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y,
    y: a.w * b.y + a.y * b.w + a.z * b.x - a.x * b.z,
    z: a.w * b.z + a.z * b.w + a.x * b.y - a.y * b.x,
    w: a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z,
  };
}

const conjugate = ({ x, y, z, w }: Quaternion): Quaternion => ({ x: -x, y: -y, z: -z, w });

function rotate(point: Vector3, rotation: Quaternion): Vector3 {
  const { x, y, z } = product(product(rotation, { ...point, w: 0 }), conjugate(rotation));
  return { x, y, z };
}

function weighted(a: Vector3, aWeight: number, b: Vector3, bWeight: number): Vector3 {
  return { x: a.x * aWeight + b.x * bWeight, y: a.y * aWeight + b.y * bWeight, z: a.z * aWeight + b.z * bWeight };
}

/** Applies `inner`, and then `outer`. */
export function compose(outer: Transform, inner: Transform): Transform {
  return {
    translation: weighted(rotate(inner.translation, outer.rotation), 1, outer.translation, 1),
    rotation: product(outer.rotation, inner.rotation),
  };
}

export function invert({ translation: { x, y, z }, rotation }: Transform): Transform {
  const back = conjugate(rotation);
  return { translation: rotate({ x: -x, y: -y, z: -z }, back), rotation: back };
}

/** Turns at an even speed, by the shorter way. */
function slerp(a: Quaternion, b: Quaternion, share: number): Quaternion {
  const cosine = dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
  const angle = Math.acos(Math.min(Math.abs(cosine), 1));
  if (angle === 0) return a;
  const aWeight = Math.sin((1 - share) * angle) / Math.sin(angle);
  const bWeight = (Math.sin(share * angle) / Math.sin(angle)) * (cosine < 0 ? -1 : 1);
  return { ...weighted(a, aWeight, b, bWeight), w: a.w * aWeight + b.w * bWeight };
}

/** `share` is 0 at `a` and 1 at `b`. */
export function interpolate(a: Transform, b: Transform, share: number): Transform {
  return {
    translation: weighted(a.translation, 1 - share, b.translation, share),
    rotation: slerp(a.rotation, b.rotation, share),
  };
}

/** A quaternion and its negative are one rotation. tf2 gives the one in which this part is positive. */
function leadingPart({ x, y, z, w }: Quaternion, length: number): number {
  if (Math.abs(w) > length / 2) return w;
  return [y, z].reduce((largest, part) => (Math.abs(part) > Math.abs(largest) ? part : largest), x);
}

/** With a rotation of length 1 and of tf2's sign, and no negative zero, which would not equal a literal 0. */
export function tidy({ translation, rotation }: Transform): Transform {
  const length = Math.sqrt(dot(rotation, rotation));
  const scale = Math.sign(leadingPart(rotation, length)) / length;

  const scaled = ({ x, y, z }: Vector3, by: number): Vector3 => ({ x: x * by + 0, y: y * by + 0, z: z * by + 0 });
  return { translation: scaled(translation, 1), rotation: { ...scaled(rotation, scale), w: rotation.w * scale + 0 } };
}
