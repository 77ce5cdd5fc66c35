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

export function toStamp(nanoseconds: bigint): { sec: number; nanosec: number } {
  return { sec: Number(nanoseconds / BILLION), nanosec: Number(nanoseconds % BILLION) };
}
