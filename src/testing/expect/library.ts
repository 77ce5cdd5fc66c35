import { createRequire } from 'node:module';
import type { Expect } from 'expect';

/** Jest's `expect`, loaded on first use. */
export function library(): Expect {
  return (createRequire(import.meta.url)('expect') as typeof import('expect')).expect;
}
