import { mkdtempSync, rmdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { newRunMark, workerMark } from '../process/marks.js';
import { SharedMemory } from '../process/shared-memory.js';
import { startGuardian } from '../process/start-guardian.js';
import type { EarlyWorker } from './early-worker.js';
import { spawnWorker } from './started-worker.js';
import { WorkerProcess } from './worker-process.js';

function makeScratchDir(): string {
  try {
    return resolve(mkdtempSync(join(tmpdir(), 'launchtest-')));
  } catch (error) {
    const problem = `No scratch directory can be made: ${(error as Error).message}.`;
    throw new Error(`${problem} Set TMPDIR to a writable folder.`, { cause: error });
  }
}

/**
 * What a run owns outside its own process: a scratch directory, the guardian, shared memory, and workers. It
 * has a first worker at once, so that the worker boots while the command line is still being read.
 */
export class RunResources {
  readonly mark: string;
  readonly scratchDir: string;
  readonly sharedMemory: SharedMemory;
  readonly #dismissGuardian: () => void;
  readonly #clearSharedMemory: () => void;
  #spare: WorkerProcess | undefined;
  #workers: number;

  constructor(early?: EarlyWorker) {
    this.mark = early?.runMark ?? newRunMark();
    this.#spare = early && new WorkerProcess(early);
    this.#workers = early ? 1 : 0;
    this.prepareWorker();
    this.scratchDir = makeScratchDir();
    const guardian = fileURLToPath(new URL('./guardian.cjs', import.meta.url));
    try {
      this.#dismissGuardian = startGuardian(guardian, this.mark, this.scratchDir);
    } catch (error) {
      rmdirSync(this.scratchDir);
      throw error;
    }
    this.sharedMemory = new SharedMemory(this.mark, this.scratchDir);
    this.#clearSharedMemory = this.sharedMemory.follow();
  }

  /** Starts a worker ahead of need. */
  prepareWorker(): void {
    this.#spare ??= new WorkerProcess(spawnWorker(workerMark(this.mark, ++this.#workers)));
  }

  takeWorker(): WorkerProcess {
    this.prepareWorker();
    const worker = this.#spare!;
    this.#spare = undefined;
    return worker;
  }

  /** Call it when every worker that was taken has been cleared away. */
  close(): void {
    this.#spare?.kill();
    this.#clearSharedMemory();
    try {
      rmSync(this.scratchDir, { recursive: true, force: true });
    } catch (error) {
      process.stderr.write(`launchtest: ${this.scratchDir} could not be removed: ${(error as Error).message}\n`);
    }
    this.#dismissGuardian();
  }
}
