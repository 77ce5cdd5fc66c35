/** Tells whether an rmw implementation runs on Fast DDS. */
export function isFastDds(implementation: string): boolean {
  return /^rmw_fast(?:rtps|dds)_/.test(implementation);
}

/** Tells whether launchtest knows how to keep an rmw implementation on this machine, and how to read its ids. */
export function isKnownMiddleware(implementation: string): boolean {
  return isFastDds(implementation) || implementation.startsWith('rmw_cyclonedds_');
}
