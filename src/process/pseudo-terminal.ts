import { closeSync, constants, openSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Link } from './pipe-supply.js';

interface PtyBinding {
  open(columns: number, rows: number): { master: number; slave: number; pty: string };
}

/** Opens a pseudo-terminal for one of a child's streams. */
export function openPseudoTerminal(): Link & { readonly path: string } {
  // The library's JavaScript layer would read from both ends, so only its binding is used.
  const library = createRequire(createRequire(import.meta.url).resolve('@lydell/node-pty'));
  const binding = library(`@lydell/node-pty-${process.platform}-${process.arch}/pty.node`) as PtyBinding;
  const { master, slave, pty } = binding.open(200, 50);
  try {
    // The binding's own descriptor is non-blocking, and every later child would inherit it.
    return { ours: master, theirs: openSync(pty, constants.O_RDWR | constants.O_NOCTTY), path: pty };
  } finally {
    closeSync(slave);
  }
}
