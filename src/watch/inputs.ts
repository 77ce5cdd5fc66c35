import { isExecutable } from '../process/executable.js';
import type { FileUse } from '../protocol/file-use.js';
import type { Disk } from './disk.js';

/** People and compilers write these, and a node under test does not. */
const CODE = /\.(?:[cm]?[jt]sx?|py|sh|so(?:\.\d+)*)$/;
const SETTINGS = /\.(?:xml|launch|ya?ml|json|urdf|xacro|sdf|idl)$/;
/** A file that changes during this many runs in a row is changed by them. */
const LONGEST_STREAK = 3;

/**
 * When a change to a file counts. An `input`: always. An `absent` file: once the job is over. An `output`, which
 * the tests make themselves: only while none is running. What an `unproven` file is shows at the end of the job.
 */
type Role = 'input' | 'absent' | 'output' | 'unproven';

interface Entry {
  role: Role;
  digest: string | undefined;
  /** The latest job has used it. */
  used: boolean;
}

interface JobEnding {
  /** Every test of the file ran and passed, so what the job did not use is no longer needed. */
  readonly allPassed: boolean;
  /** The user had the launch to work with, and may well have edited its files meanwhile. */
  readonly wasHeld: boolean;
}

/** The files that one test file depends on, as they were when it last ran. */
export class Inputs {
  readonly #entries = new Map<string, Entry>();
  readonly #written = new Set<string>();
  /** For each input that changed during the last job, during how many in a row it has. */
  #streaks = new Map<string, number>();
  #startedAt = 0;

  constructor(
    private readonly testFile: string,
    private readonly disk: Disk,
  ) {
    this.#addTestFile();
  }

  get paths(): Iterable<string> {
    return this.#entries.keys();
  }

  /** A job may end before it has come to all of the inputs, so those of the one before are kept. */
  begin(): void {
    this.#startedAt = Date.now();
    this.#written.clear();
    for (const [path, { role }] of this.#entries) {
      if (role !== 'input') this.#entries.delete(path);
    }
    this.acceptChanges();
    for (const entry of this.#entries.values()) entry.used = false;
    this.#addTestFile();
  }

  note(use: FileUse, path: string): void {
    if (use === 'written') this.#written.add(path);
    else if (!this.#entries.has(path)) this.#entries.set(path, this.#firstSight(path));
    const entry = this.#entries.get(path);
    if (!entry) return;
    entry.used = true;
    if (this.#written.has(path)) entry.role = 'output';
  }

  /** Gives the files that it takes for outputs from now on, though they looked like inputs. */
  end({ allPassed, wasHeld }: JobEnding): string[] {
    const restless = this.#countStreaks(wasHeld);
    for (const [path, entry] of this.#entries) {
      if (entry.role !== 'input') this.#settleRole(path, entry);
      // A search passes many places in vain. They matter only if it may be what made a test fail.
      const isNeedless = allPassed && (!entry.used || entry.digest === undefined);
      if (isNeedless) this.#entries.delete(path);
    }
    return restless;
  }

  /** Takes the files as they are now. */
  acceptChanges(role?: Role): void {
    for (const [path, entry] of this.#entries) {
      if (role === undefined || entry.role === role) entry.digest = this.disk.look(path).digest;
    }
  }

  /** The files whose content is not what the last job saw. */
  changed(testsAreRunning: boolean): string[] {
    const counts = (role: Role): boolean => (role === 'output' ? !testsAreRunning : role !== 'unproven');
    return [...this.#entries]
      .filter(([path, { role, digest }]) => counts(role) && this.disk.look(path).digest !== digest)
      .map(([path]) => path);
  }

  #addTestFile(): void {
    this.#entries.set(this.testFile, { role: 'input', digest: this.disk.look(this.testFile).digest, used: true });
  }

  #firstSight(path: string): Entry {
    const { digest, changedAt } = this.disk.look(path);
    const isOlder = digest !== undefined && changedAt < this.#startedAt;
    const isRestless = (this.#streaks.get(path) ?? 0) >= LONGEST_STREAK;
    const looksLikeInput = (this.#isCode(path) || SETTINGS.test(path)) && !isRestless;
    return { role: isOlder && looksLikeInput ? 'input' : 'unproven', digest, used: true };
  }

  #settleRole(path: string, entry: Entry): void {
    const { digest, changedAt } = this.disk.look(path);
    const isOlder = changedAt < this.#startedAt && entry.role !== 'output';
    entry.digest = digest;
    if (digest === undefined) entry.role = 'absent';
    else entry.role = isOlder ? 'input' : 'output';
  }

  /** A process that rewrites a file which it has read would otherwise cancel every run. */
  #countStreaks(wasHeld: boolean): string[] {
    const streaks = new Map<string, number>();
    const restless: string[] = [];
    for (const [path, entry] of this.#entries) {
      const before = this.#streaks.get(path) ?? 0;
      const { digest, changedAt } = this.disk.look(path);
      if (before >= LONGEST_STREAK && changedAt >= this.#startedAt) streaks.set(path, before);
      const isSuspect = entry.role === 'input' && digest !== entry.digest;
      if (!isSuspect || wasHeld || this.#isCode(path)) continue;
      streaks.set(path, before + 1);
      if (before + 1 < LONGEST_STREAK) continue;
      entry.role = 'output';
      restless.push(path);
    }
    this.#streaks = streaks;
    return restless;
  }

  #isCode(path: string): boolean {
    return path === this.testFile || CODE.test(path) || isExecutable(path);
  }
}
