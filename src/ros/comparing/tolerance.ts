import { sameScalar, type Strictness } from '../messages/matching.js';
import { byteOf, isNumeric, shortFloat32 } from '../messages/primitives.js';

const isWhole = (value: unknown): boolean => typeof value === 'bigint' || Number.isInteger(value);

/** NaN is near only to NaN, and an infinity only to itself. */
export function isNear(expected: number, received: number, tolerance: number): boolean {
  if (!Number.isFinite(expected) || !Number.isFinite(received)) return Object.is(expected, received);
  const gap = Math.abs(expected - received);
  if (gap <= tolerance) return true;
  // In binary, 1.1 is a little further than 0.1 from 1.
  const rounding = Number.EPSILON * Math.max(Math.abs(expected), Math.abs(received));
  return rounding < tolerance / 1000 && gap <= tolerance + rounding;
}

/** `ros2 topic echo` prints the float32 0.1, which a test receives as 0.1, as 0.10000000149011612. */
function asReceived(expected: number): number {
  const mayBeFloat32 = !Number.isSafeInteger(expected) && Math.fround(expected) === expected;
  return mayBeFloat32 ? shortFloat32(expected) : expected;
}

function areNear(expected: unknown, received: unknown, tolerance: number): boolean {
  if (typeof expected === 'number' && typeof received === 'number') {
    return isNear(expected, received, tolerance) || isNear(asReceived(expected), received, tolerance);
  }
  if (!isWhole(expected) || !isWhole(received)) return isNear(Number(expected), Number(received), tolerance);
  const gap = BigInt(expected as bigint) - BigInt(received as bigint);
  return gap <= tolerance && -gap <= tolerance;
}

/** Compares where the type of a field is not known, and so takes a value in the form of `ros2 topic echo` too. */
export function within(tolerance: number): Strictness {
  return {
    same(pattern, value) {
      if (!isNumeric(value)) return sameScalar(pattern, value);
      const expected = byteOf(pattern);
      return isNumeric(expected) && areNear(expected, value, tolerance);
    },
  };
}

/** A line for a failure, if there was a tolerance. */
export function toleranceNote(tolerance: number): string[] {
  return tolerance > 0 ? [`The tolerance is ${tolerance}.`] : [];
}
