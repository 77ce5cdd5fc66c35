// The command's program. It sees to a worker before it loads anything else, so that the two boot side by side.
import { takeOverFromShell } from '../coordinator/early-worker.js';
import { RunResources } from '../coordinator/run-resources.js';

let resources: RunResources | Error;
try {
  resources = new RunResources(takeOverFromShell());
} catch (error) {
  resources = error as Error;
}
void import('./main.js').then(async ({ main }) => {
  const exitCode = await main(process.argv.slice(2), resources);
  if (!(resources instanceof Error)) resources.close();
  // Output to a socket is written asynchronously, and must not be cut off.
  process.stdout.write('', () => process.stderr.write('', () => process.exit(exitCode)));
});
