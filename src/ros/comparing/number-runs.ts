// The YAML parser needs about a kilobyte and several microseconds for each item, and an image has millions. So long
// runs of plain numbers are taken out of the text beforehand, and a tagged item stands for each.
import type { WrittenScalar } from '../../launch/input/yaml-tree.js';

const TAG = '!launchtest-numbers';
/** Only forms that YAML 1.1, JSON and `Number` read alike, and integers that a double holds. */
const NUMBER = String.raw`(?:-?[1-9]\d{0,14}|0|-?(?:0|[1-9]\d*)\.\d+(?:e[-+]\d+)?|-?\.inf|\.nan)`;
/** A bound keeps the stack of the regular expression small. */
const MANY = '{64,4096}';
const BLOCK_RUN = String.raw`^( *)- ${NUMBER}\n(?:\1- ${NUMBER}\n)${MANY}`;
const FLOW_RUN = String.raw`(?<=[[,]\s{0,200})(?:${NUMBER},\s*)${MANY}`;
const SPECIAL: Readonly<Record<string, number>> = { '.inf': Infinity, '-.inf': -Infinity, '.nan': NaN };

const countLines = (text: string): number => text.split('\n').length - 1;

export class NumberRuns {
  /** The text with its runs taken out. */
  readonly text: string;
  readonly #runs: string[] = [];
  readonly #taken = new Set<number>();

  constructor(original: string) {
    const runs = new RegExp(`${BLOCK_RUN}|${FLOW_RUN}`, 'gm');
    this.text = original.replace(runs, (run, indent: string | undefined) => {
      const item = `${TAG} ${this.#runs.push(run) - 1}`;
      return indent === undefined ? `${item}, ` : `${indent}- ${item}\n`;
    });
  }

  /** If not, what looked like a run was part of a string or a comment. */
  get allTaken(): boolean {
    return this.#taken.size === this.#runs.length;
  }

  /** The numbers that an item stands for, if it is one of those. */
  take({ tag, text }: WrittenScalar): number[] | undefined {
    const run = tag === TAG ? this.#runs[Number(text)] : undefined;
    if (run === undefined) return undefined;
    this.#taken.add(Number(text));
    return run.match(/-?[\d.][^\s,]*/g)!.map((word) => SPECIAL[word] ?? Number(word));
  }

  /** Where a line of `text` was in the original. */
  originalLine(line: number): number {
    const before = this.text.split('\n', line - 1).join('\n');
    const runs = this.#runs.slice(0, before.split(TAG).length - 1);
    const keepsOneLine = (run: string): boolean => /^ *- /.test(run);
    return runs.reduce((sum, run) => sum + countLines(run) - Number(keepsOneLine(run)), line);
  }
}
