// Some native libraries sleep as their process exits: Fast DDS does for 0.1 s. A process that has closed all that it
// opened in them can leave before that, unless other native code may have work to do at the exit.
import { readProcFile } from './marks.js';

let dispensableAddon: string | undefined;

/** Takes the end of the file name of the addon that has loaded such a library. */
export function dispenseWithTeardownOf(addon: string): void {
  dispensableAddon = addon;
}

/** Node writes coverage and profiles last of all, and a preloaded library may be a tool of that kind. */
function isBeingMeasured({ NODE_V8_COVERAGE, LD_PRELOAD, NODE_OPTIONS = '' }: NodeJS.ProcessEnv): boolean {
  return Boolean(NODE_V8_COVERAGE || LD_PRELOAD) || /-prof\b/.test(NODE_OPTIONS);
}

function hasOtherAddon(addon: string): boolean {
  const loaded = readProcFile('self', 'maps').match(/\S+\.node\b/g) ?? [];
  return loaded.some((path) => !path.endsWith(addon));
}

/** Has the next `process.exit` end the process as soon as all its JavaScript has run, where nothing is lost by that. */
export function skipNativeTeardown(): void {
  if (!dispensableAddon || isBeingMeasured(process.env) || hasOtherAddon(dispensableAddon)) return;
  Object.assign(process, { reallyExit: () => process.kill(process.pid, 'SIGKILL') });
}
