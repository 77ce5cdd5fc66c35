import { rmSync } from 'node:fs';
import { join } from 'node:path';

/** Besides those with a test's latest result, so that a failure can be compared with the runs before it. */
const KEPT_RUNS = 5;

/** Gives each run of a session a folder for its logs, and removes those that have been superseded. */
export class RunLogs {
  readonly #kept = new Set<number>();

  constructor(private readonly sessionDir: string) {}

  folderFor(run: number): string {
    this.#kept.add(run);
    return this.#pathOf(run);
  }

  prune(inUse: readonly number[]): void {
    for (const run of [...this.#kept].slice(0, -KEPT_RUNS)) {
      if (inUse.includes(run)) continue;
      this.#kept.delete(run);
      try {
        rmSync(this.#pathOf(run), { recursive: true, force: true });
      } catch {
        // Logs that stay do no harm to the next run.
      }
    }
  }

  #pathOf(run: number): string {
    return join(this.sessionDir, `run-${run}`);
  }
}
