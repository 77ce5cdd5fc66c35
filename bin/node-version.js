// Runs before anything else, on whatever Node.js the user has. So it keeps to what Node.js 12 can read.
const RANGE = 'Node.js 20.20.2 or a later 20, or 22.12 or later';

const [major, minor, patch] = process.versions.node.split('.').map(Number);

function isAtLeast(leastMajor, leastMinor, leastPatch) {
  return (major - leastMajor || minor - leastMinor || patch - leastPatch) >= 0;
}

/** Whether all of launchtest works on this version. It is the range that `engines` in package.json states. */
exports.isSupported = major === 20 ? isAtLeast(20, 20, 2) : isAtLeast(22, 12, 0);

/** Gives nothing if launchtest can start, as it also can on 20.20.0 and 20.20.1: only rclnodejs refuses those. */
function findProblem() {
  if (isAtLeast(20, 20, 0) && process.features.require_module) return undefined;
  if (exports.isSupported) {
    return 'launchtest needs require() of ES modules. Take --no-experimental-require-module out of NODE_OPTIONS.';
  }
  return (
    `launchtest needs ${RANGE}, but ${process.execPath} is ${process.versions.node}.\n` +
    'Put such a Node.js first on PATH. Or clone launchtest into the src folder of a colcon workspace:\n' +
    '`colcon build` then fetches one for launchtest alone.'
  );
}

exports.canStart = findProblem() === undefined;

/** Ends the process, with the remedy, on a Node.js on which launchtest would crash. */
exports.check = function check() {
  const problem = findProblem();
  if (!problem) return;
  console.error(problem);
  process.exit(2);
};

if (require.main === module) exports.check();
