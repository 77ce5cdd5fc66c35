import type { HoldData } from '../../live-data.js';
import type { FileData, PageData } from '../../page-data.js';
import { verdictOf } from '../elements.js';
import { launchAddress, testAddress } from '../test-list.js';

function runningLaunch(file: FileData): string[] {
  const index = file.launches.findLastIndex(({ running }) => running);
  return index < 0 ? [] : [launchAddress(file, index)];
}

function failures(file: FileData, title?: string): string[] {
  const failed = file.cases.filter((test) => verdictOf(test) === 'failed' && !test.retried);
  return failed.filter((test) => title === undefined || test.title === title).map((test) => testAddress(file, test));
}

/** Takes the page to where things are happening, until the reader chooses something to look at. */
export class Follower {
  #isFollowing = location.hash === '';
  /** What to show when the run has ended, if it is of one test. */
  #goal: string | undefined;
  #shown: string | undefined;
  #hold: number | undefined;
  /** The files that the run has come to. A failure in another is old. */
  readonly #visited = new Set<string>();

  follow(goal?: string): void {
    this.#isFollowing = true;
    this.#goal = goal;
    this.#shown = undefined;
    this.#visited.clear();
  }

  letGo(): void {
    this.#isFollowing = false;
  }

  /** The address to go to now, if any. A launch that has just been held is always shown. */
  next(data: PageData, hold: HoldData | undefined): string | undefined {
    const isNewHold = hold !== undefined && hold.id !== this.#hold;
    this.#hold = hold?.id;
    if (!this.#isFollowing && !isNewHold) return undefined;
    const address = hold ? this.#ofHold(data, hold) : this.#ofRun(data);
    if (address === undefined || (address === this.#shown && !isNewHold)) return undefined;
    this.#shown = address;
    return address;
  }

  #ofHold({ files }: PageData, hold: HoldData): string | undefined {
    const file = files.find(({ id }) => id === hold.file);
    return file && [...(hold.failed ? failures(file, hold.failed) : []), ...runningLaunch(file)][0];
  }

  #ofRun({ files, running }: PageData): string | undefined {
    const active = files.filter((file) => runningLaunch(file).length > 0);
    for (const { id } of active) this.#visited.add(id);
    if (running) return active.flatMap(runningLaunch)[0];
    const visited = this.#visited.size > 0 ? files.filter(({ id }) => this.#visited.has(id)) : files;
    return this.#goal ?? visited.flatMap((file) => failures(file))[0];
  }
}
