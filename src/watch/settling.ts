import { now } from '../process/clock.js';
import { findBuild, type Build } from './builds.js';
import type { Disk } from './disk.js';

/** An editor's save, or a checkout, is over when nothing has happened for this long. */
const QUIET_SECONDS = 0.15;
/** A file that never comes to rest is waited for this long. */
const LONGEST_SECONDS = 10;

/** Tells when a burst of changes is over. */
export class Settling {
  /** The build that is being waited for. */
  build: Build | undefined;
  #stamps = '';
  #stirredAt = 0;
  #since: number | undefined;

  constructor(private readonly disk: Disk) {}

  /** Call it again and again, with all the files that have changed. */
  isOver(changed: readonly string[]): boolean {
    const stamps = changed.map((path) => `${path} ${this.disk.look(path).stamp}`).join('\n');
    this.#since ??= now();
    if (stamps !== this.#stamps) this.#stirredAt = now();
    this.#stamps = stamps;
    const isQuiet = now() - this.#stirredAt >= QUIET_SECONDS || now() - this.#since >= LONGEST_SECONDS;
    if (!isQuiet) return false;
    this.build = findBuild(changed);
    return this.build === undefined;
  }

  reset(): void {
    this.build = undefined;
    this.#stamps = '';
    this.#since = undefined;
  }
}
