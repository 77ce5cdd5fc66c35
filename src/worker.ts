// The worker's bundle. Run as a program, it is a worker; loaded by the package's entry point, it gives the API.
import { startWorker } from './worker/main.js';

export * as api from './index.js';

if (require.main === module) startWorker();
