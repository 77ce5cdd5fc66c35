#!/usr/bin/env node
import { existsSync } from 'node:fs';

if (!existsSync(new URL('../dist/cli.js', import.meta.url))) {
  console.error('launchtest has not been built. In a checkout, run `npm ci`. From git, install it without --ignore-scripts.');
  process.exit(2);
}
await import('../dist/cli.js');
