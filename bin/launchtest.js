#!/bin/sh
':' //; LAUNCHTEST_SELF=$(PATH=$PATH:/usr/bin:/bin readlink -f -- "$0") && . "${LAUNCHTEST_SELF%/*}/start.sh" || exit 2
':' //; start_launchtest node "${LAUNCHTEST_SELF%/bin/*}" "$@"
// The lines above are for the shell, which then has Node.js run this file. `node launchtest.js` works as well.
require('./node-version.js').check();

const program = `${__dirname}/../dist/cli.cjs`;

if (!require('node:fs').existsSync(program)) {
  console.error(
    'launchtest has not been built. In a checkout, run `npm ci`. From git, install it without --ignore-scripts.',
  );
  process.exit(2);
}
require(program);
