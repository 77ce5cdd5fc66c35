#!/usr/bin/env node
require('./node-version.js').check();

const program = `${__dirname}/../dist/cli.cjs`;

if (!require('node:fs').existsSync(program)) {
  console.error(
    'launchtest has not been built. In a checkout, run `npm ci`. From git, install it without --ignore-scripts.',
  );
  process.exit(2);
}
require(program);
