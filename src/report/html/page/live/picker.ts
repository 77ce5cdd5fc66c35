import type { LiveFile, Picked } from '../../live-data.js';
import type { CaseData, FileData } from '../../page-data.js';
import { button, element, withTooltip, type Child } from '../elements.js';

interface PickerActions {
  /** `test` is there if it is the only one. */
  run(picked: Picked, file: FileData, test?: CaseData): void;
  onChange(): void;
}

function labelled(label: string, control: HTMLElement): HTMLElement {
  control.ariaLabel = label;
  return control;
}

/** The tests that are ticked, and the controls beside each file and test in the list. */
export class Picker {
  #files: readonly LiveFile[] = [];
  /** As `file test`. */
  readonly #ticked = new Set<string>();

  constructor(private readonly actions: PickerActions) {}

  update(files: readonly LiveFile[]): void {
    this.#files = files;
  }

  get ticked(): Picked[] {
    return this.picksWhere((file, test) => this.#ticked.has(`${file} ${test}`));
  }

  /** A file with all of its tests is picked whole, so that it will include those that are added. */
  picksWhere(isWanted: (file: string, test: string) => boolean): Picked[] {
    return this.#files.flatMap(({ id, tests }) => {
      const wanted = tests.map((test) => test.id).filter((test) => isWanted(id, test));
      if (wanted.length === 0) return [];
      return { file: id, tests: wanted.length === tests.length ? undefined : wanted };
    });
  }

  count(picks: readonly Picked[]): number {
    return picks.reduce((sum, { file, tests }) => sum + (tests ?? this.#testsOf(file)).length, 0);
  }

  controlsFor(file: FileData, test?: CaseData): Child {
    const all = this.#testsOf(file.id);
    // The case of a launch or a hook runs only with its tests.
    if (test && !all.includes(test.id)) return element('span', 'pick');
    const name = test?.title ?? file.title;
    const keys = (test ? [test.id] : all).map((id) => `${file.id} ${id}`);
    const run = (event: MouseEvent): void => {
      event.preventDefault();
      this.actions.run({ file: file.id, tests: test && [test.id] }, file, test);
    };
    const play = withTooltip(labelled(`Run ${name}`, button('play', run)), 'Run');
    return element('span', 'pick', play, keys.length > 0 && labelled(`Pick ${name}`, this.#tickBox(keys)));
  }

  #testsOf(file: string): string[] {
    return this.#files.find(({ id }) => id === file)?.tests.map(({ id }) => id) ?? [];
  }

  #tickBox(keys: readonly string[]): HTMLElement {
    const count = keys.filter((key) => this.#ticked.has(key)).length;
    const isFull = count === keys.length;
    const toggle = (event: MouseEvent): void => {
      event.preventDefault();
      for (const key of keys) this.#ticked[isFull ? 'delete' : 'add'](key);
      this.actions.onChange();
    };
    const ariaChecked = count > 0 && !isFull ? 'mixed' : String(isFull);
    return Object.assign(button('tick-box', toggle), { role: 'checkbox', ariaChecked });
  }
}
