import { copyFileSync, mkdirSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { FileUse } from '../../protocol/file-use.js';
import type { Notes } from './notes.js';

const OBSERVER = new URL('../python/observer/sitecustomize.py', import.meta.url);

/** Hears which files every Python uses: a launch file's, a node's, xacro's. Each adds entries to one journal. */
export class PythonUses {
  readonly #folder: string;
  readonly #journal: number;
  #unfinishedEntry = '';

  constructor(
    private readonly notes: Notes,
    scratchDir: string,
  ) {
    this.#folder = join(scratchDir, 'observer');
    mkdirSync(this.#folder);
    copyFileSync(OBSERVER, join(this.#folder, 'sitecustomize.py'));
    this.#journal = openSync(join(this.#folder, 'journal'), 'w+');
  }

  /** The environment in which a Python loads the observer as it starts. */
  amend(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
    const others = env.PYTHONPATH ? env.PYTHONPATH.split(':').filter((entry) => entry !== this.#folder) : [];
    return { ...env, PYTHONPATH: [this.#folder, ...others].join(':') };
  }

  readJournal(): void {
    const entries = (this.#unfinishedEntry + readFileSync(this.#journal, 'latin1')).split('\0');
    this.#unfinishedEntry = entries.pop()!;
    for (const entry of entries) {
      const [, use, path] = /^(read|written|sought) (.*)$/s.exec(Buffer.from(entry, 'latin1').toString()) ?? [];
      if (path) this.notes.add(use as FileUse, path);
    }
  }
}
