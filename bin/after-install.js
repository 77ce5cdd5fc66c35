// npm drops rclnodejs without a word when its install script fails, as it does in a global install with `yes=false`.
// This then builds a copy in another way. Whatever happens, the install succeeds: the test node is optional.
const program = `${__dirname}/../dist/build-test-node.cjs`;

// In a checkout, dist is made only after this has run.
if (require('./node-version.js').canStart && require('node:fs').existsSync(program)) {
  require(program).replaceDroppedCopy();
}
