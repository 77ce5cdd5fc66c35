/** A `builtin_interfaces/msg/Time`. */
export interface Time {
  sec: number;
  nanosec: number;
}

export const CLOCK = '/clock';
export const CLOCK_TYPE = 'rosgraph_msgs/msg/Clock';
const BILLION = 1_000_000_000n;

export function toNanoseconds(seconds: number): bigint {
  if (seconds === Infinity) return 2n ** 63n;
  return BigInt(Math.trunc(seconds)) * BILLION + BigInt(Math.round((seconds % 1) * 1e9));
}

export function fromStamp(stamp: unknown): bigint {
  const { sec, nanosec } = stamp as { sec: number; nanosec: number };
  return BigInt(sec) * BILLION + BigInt(nanosec);
}

export function toStamp(nanoseconds: bigint): Time {
  return { sec: Number(nanoseconds / BILLION), nanosec: Number(nanoseconds % BILLION) };
}

/** In seconds, with no more digits than it has. */
export function showTime(nanoseconds: bigint): string {
  const fraction = String(nanoseconds % BILLION)
    .padStart(9, '0')
    .replace(/0+$/, '');
  return `${nanoseconds / BILLION}${fraction && `.${fraction}`} s`;
}

/** In nanoseconds. `Date` alone would lag by up to a millisecond, and the finer clock may drift from it. */
export function wallClock(): bigint {
  const coarse = Date.now();
  const fine = performance.timeOrigin + performance.now();
  const milliseconds = Math.abs(fine - coarse) < 2 ? fine : coarse;
  return BigInt(Math.round(milliseconds * 1000)) * 1000n;
}
