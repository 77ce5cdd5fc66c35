// A Fast DDS process that is killed leaves half a megabyte in /dev/shm, and by then nothing tells whose that was.
// So a run notes which files its processes make while they live, and removes those and no others.
import {
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  watch,
  writeFileSync,
  type FSWatcher,
  type Stats,
} from 'node:fs';
import { join } from 'node:path';
import { now } from './clock.js';
import { domainOf, familyOf, isTraceable, madeBy, SHARED_MEMORY } from './fast-dds-files.js';
import { readProcFile } from './marks.js';
import { findMarked } from './process-table.js';

const POLL_SECONDS = 0.25;
/** A file is locked only after it has been made, so a new one is looked into for this long. */
const NEW_SECONDS = 1;
/** Others may have yet to read what a process sent last. */
const GRACE_SECONDS = 1;

interface Claim {
  readonly name: string;
  readonly inode: number;
  readonly pid: number;
  deadSince?: number;
}

const statOf = (name: string): Stats | undefined => statSync(join(SHARED_MEMORY, name), { throwIfNoEntry: false });
const isAlive = ({ pid }: Claim): boolean => readProcFile(pid, 'cmdline') !== '';

/** A missing or full /dev/shm or scratch directory is no reason for a run to fail. */
function ifPossible(work: () => void): void {
  try {
    work();
  } catch {
    // The files stay, as they would without launchtest.
  }
}

function remove({ name, inode }: Claim): void {
  // The name of a port is used again, by whoever comes next in that domain.
  const takenOver = domainOf(name) !== undefined && (statOf(name)?.ino ?? inode) !== inode;
  if (takenOver) return;
  for (const file of familyOf(name)) rmSync(join(SHARED_MEMORY, file), { force: true });
}

/** The files in shared memory that belong to one run. They are listed in its scratch directory, for the guardian. */
export class SharedMemory {
  readonly #claims = new Map<string, Claim>();
  readonly #listPath: string;
  /** On the clock that files are stamped with. */
  #lookedAt = 0;
  #pendingLook: NodeJS.Immediate | undefined;

  constructor(
    private readonly runMark: string,
    scratchDir: string,
  ) {
    this.#listPath = join(scratchDir, 'shared-memory.json');
  }

  /** Follows the run from now on. Gives the function to call once its processes have ended. */
  follow(): () => void {
    this.#lookedAt = Date.now();
    const timer = setInterval(() => {
      this.#look();
      this.#removeDead(GRACE_SECONDS);
    }, POLL_SECONDS * 1000).unref();
    return () => {
      clearInterval(timer);
      clearImmediate(this.#pendingLook);
      this.#removeDead(0);
    };
  }

  /**
   * Looks at each new file at once, since a node may crash as soon as it is up. Gives the function that ends this.
   * Linux holds up the exit of a process whose watch has only just ended, so that should be called early.
   */
  followClosely(): () => void {
    if (!process.env.ROS_DISTRO) return () => {};
    let watcher: FSWatcher | undefined;
    ifPossible(() => {
      watcher = watch(SHARED_MEMORY, { persistent: false }, (change) => change === 'rename' && this.#lookSoon());
      watcher.on('error', () => {});
    });
    return () => watcher?.close();
  }

  /** Takes over from a coordinator that was killed. Gives the function to call once the processes have ended. */
  takeOver(): () => void {
    ifPossible(() => {
      const listed = JSON.parse(readFileSync(this.#listPath, 'utf8')) as Claim[];
      for (const claim of listed) this.#claims.set(claim.name, claim);
    });
    this.#look();
    return () => this.#removeDead(0);
  }

  #look(): void {
    ifPossible(() => this.#claimNewFiles());
  }

  /** Looks once for each burst of files that come or go. */
  #lookSoon(): void {
    clearImmediate(this.#pendingLook);
    this.#pendingLook = setImmediate(() => this.#look());
  }

  #claimNewFiles(): void {
    const since = this.#lookedAt - NEW_SECONDS * 1000;
    this.#lookedAt = Date.now();
    const unclaimed = new Map<string, number>();
    for (const name of readdirSync(SHARED_MEMORY).filter(isTraceable)) {
      const stats = statOf(name);
      const isNew = stats !== undefined && stats.ctimeMs >= since;
      if (isNew && stats.ino !== this.#claims.get(name)?.inode) unclaimed.set(name, stats.ino);
    }
    if (unclaimed.size === 0) return;
    const newestFirst = findMarked(this.runMark, 0).sort((a, b) => b.startTick - a.startTick);
    for (const { pid } of newestFirst) {
      for (const name of madeBy(pid, [...unclaimed.keys()])) {
        this.#claims.set(name, { name, inode: unclaimed.get(name)!, pid });
        unclaimed.delete(name);
      }
      if (unclaimed.size === 0) break;
    }
    this.#save();
  }

  #removeDead(graceSeconds: number): void {
    const claims = [...this.#claims.values()];
    for (const claim of claims) claim.deadSince ??= isAlive(claim) ? undefined : now();
    const isOver = ({ deadSince }: Claim): boolean => deadSince !== undefined && now() - deadSince >= graceSeconds;
    // The living find out from a port's files that its reader has died.
    const inhabited = new Set(claims.filter((claim) => !isOver(claim)).flatMap(({ name }) => domainOf(name) ?? []));
    const due = claims.filter((claim) => isOver(claim) && !inhabited.has(domainOf(claim.name) ?? NaN));
    for (const claim of due) {
      ifPossible(() => remove(claim));
      this.#claims.delete(claim.name);
    }
    if (due.length > 0) ifPossible(() => this.#save());
  }

  #save(): void {
    const draft = `${this.#listPath}.new`;
    writeFileSync(draft, JSON.stringify([...this.#claims.values()]));
    renameSync(draft, this.#listPath);
  }
}
