// Some native libraries sleep as their process exits: Fast DDS does for 0.1 s. A process that has closed all that it
// opened in them can leave before that.

let isWanted = false;

export function preferSuddenExit(): void {
  isWanted = true;
}

/** Coverage and profiles are written after the last listener of `exit`. */
function isBeingMeasured({ NODE_V8_COVERAGE, NODE_OPTIONS = '' }: NodeJS.ProcessEnv): boolean {
  return Boolean(NODE_V8_COVERAGE) || /-prof\b/.test(NODE_OPTIONS);
}

/** Call it just before exiting, so that all other listeners of `exit` still run. */
export function skipNativeTeardown(): void {
  if (isWanted && !isBeingMeasured(process.env)) process.on('exit', () => process.kill(process.pid, 'SIGKILL'));
}
