// The guardian's program. It runs only if the coordinator died without cleaning up.
import { rmSync } from 'node:fs';
import { escalate } from './escalate.js';
import { findMarked } from './process-table.js';
import { SharedMemory } from './shared-memory.js';

const [runMark = '', scratchDir = ''] = process.argv.slice(2);
if (!/^\d{12}$/.test(runMark)) throw new Error('The guardian is started by launchtest, with the mark of a run.');
const clearSharedMemory = new SharedMemory(runMark, scratchDir).takeOver();
const sweep = escalate(() => findMarked(runMark, 0), { sigtermTimeout: 0.3, sigkillTimeout: 0.2 });
void sweep.then(clearSharedMemory).then(() => rmSync(scratchDir, { recursive: true, force: true }));
