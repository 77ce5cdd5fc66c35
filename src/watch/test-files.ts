import { CommandLineError } from '../cli/exit-codes.js';
import type { CommandLine } from '../cli/flags.js';
import { planRun, type Planned } from '../cli/plan-run.js';
import type { LastFailed } from '../report/last-failed.js';
import type { Disk } from './disk.js';
import { Inputs } from './inputs.js';

/** Test files, each with the ids of its tests and the names of its launches, or with nothing for all of it. */
export type Picks = ReadonlyMap<string, readonly string[] | undefined>;

export function wholeFiles(files: Iterable<string>): Picks {
  return new Map([...files].map((file) => [file, undefined]));
}

/** The test files that the command line names, as they come and go, and what each of them depends on. */
export class TestFiles {
  /** The plan for running them all. */
  planned: Planned;
  readonly #inputs = new Map<string, Inputs>();
  readonly #plan: () => Planned;

  constructor(
    line: CommandLine,
    cacheDir: string,
    lastFailed: LastFailed,
    private readonly disk: Disk,
  ) {
    this.#plan = () => planRun({ ...line, lastFailed: false }, cacheDir, lastFailed);
    this.planned = this.#plan();
    this.#takePlanned();
  }

  get all(): string[] {
    return [...new Set(this.planned.plan.jobs.map(({ file }) => file))];
  }

  inputsOf(file: string): Inputs | undefined {
    return this.#inputs.get(file);
  }

  /** Searches for the files again. */
  refresh(): { added: string[]; removed: string[] } {
    try {
      this.planned = this.#plan();
    } catch (error) {
      // A file or a folder that was asked for by name is away, perhaps only for the moment. Its run will say so.
      if (!(error instanceof CommandLineError)) throw error;
    }
    return this.#takePlanned();
  }

  /** For each test file that is out of date, the files that make it so. */
  changes(testsAreRunning: boolean): Map<string, string[]> {
    const changes = [...this.#inputs].map(([file, inputs]) => [file, inputs.changed(testsAreRunning)] as const);
    return new Map(changes.filter(([, paths]) => paths.length > 0));
  }

  /** One test file may have written what another had written before it. */
  afterRun(): void {
    const all = [...this.#inputs.values()];
    for (const inputs of all) inputs.acceptChanges('output');
    this.disk.forgetAllBut(new Set(all.flatMap((inputs) => [...inputs.paths])));
  }

  #takePlanned(): { added: string[]; removed: string[] } {
    const present = new Set(this.all);
    const added = [...present].filter((file) => !this.#inputs.has(file));
    const removed = [...this.#inputs.keys()].filter((file) => !present.has(file));
    for (const file of added) this.#inputs.set(file, new Inputs(file, this.disk));
    for (const file of removed) this.#inputs.delete(file);
    return { added, removed };
  }
}
