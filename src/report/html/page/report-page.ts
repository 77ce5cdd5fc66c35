import type { CaseData, PageData } from '../page-data.js';
import { element } from './elements.js';
import { LaunchView, type LastingChoices } from './launch-view.js';
import { keyed, patch, setChildren } from './patch.js';
import './report.css';
import { Summary } from './summary.js';
import { launchDetails, testDetails } from './test-details.js';
import { launchAddress, testAddress, TestList } from './test-list.js';
import { onThemeChange } from './theme.js';

/** The whole page. It takes newer data at any time, and keeps what the reader has chosen and scrolled to. */
export class ReportPage {
  readonly list = new TestList();
  readonly summary = new Summary((verdict) => this.list.filter(verdict));
  readonly #details = element('div', 'details-slot');
  readonly #main = element('main', '');
  #data: PageData | undefined;
  /** That of what is shown. With none in the location, it is what the list chose first. */
  #address = location.hash;
  /** Kept while the tests of one launch are looked at. */
  #open: { readonly key: string; readonly file: string; readonly view: LaunchView } | undefined;
  /** In a live page, by file. */
  readonly #choices = new Map<string, LastingChoices>();

  /** It puts itself into the document, in the place of `placeholder`. */
  constructor(placeholder: Element) {
    placeholder.replaceWith(this.summary.root, this.list.root, this.#main);
    // A click on what is chosen already changes no address, but should still bring its part of the log back.
    this.list.root.addEventListener('click', ({ target }) => {
      const link = (target as Element).closest('a');
      if (link?.hash === location.hash) this.#select(link.hash);
    });
    addEventListener('hashchange', () => this.#select(location.hash));
    onThemeChange(() => this.#open?.view.render());
  }

  /** With an address, it also goes there. */
  update(data: PageData, address?: string): void {
    this.#data = data;
    this.#address = address ?? this.#address;
    this.summary.update(data);
    this.list.update(data.files);
    this.#show(address !== undefined);
  }

  /** Shows a test or a launch, such as `#file-1-launch-2`, and leaves the browser's history alone. */
  #select(address: string): void {
    this.#address = address;
    if (this.#data) this.#show(true);
  }

  #go(address: string): void {
    if (address === location.hash) this.#select(address);
    else location.assign(address);
  }

  #show(wasChosen: boolean): void {
    const { pictures, startedAt } = this.#data!;
    const selection = this.list.select(this.#address, wasChosen);
    if (!selection) {
      this.#closeLaunch();
      return setChildren(this.#main, [element('p', 'empty', 'There are no results to show.')]);
    }
    const { address, file, test, launch: index = -1 } = selection;
    this.#address ||= address;
    const launch = file.launches[index];
    patch(this.#details, [keyed(address, test ? testDetails(test, launch, pictures) : launchDetails(launch!, file))]);

    const key = `${startedAt} ${launchAddress(file, index)}`;
    const isAnother = this.#open?.key !== key;
    if (isAnother) this.#closeLaunch();
    if (!launch) return setChildren(this.#main, [this.#details]);
    const chooseTest = (chosen: CaseData): void => this.#go(testAddress(file, chosen));
    this.#open ??= { key, file: file.id, view: new LaunchView(chooseTest, this.#choices.get(file.id)) };
    const { view } = this.#open;
    setChildren(this.#main, [this.#details, view.root]);
    view.update(
      launch,
      file.cases.filter((each) => each.launch === index),
      test,
    );
    if (wasChosen || isAnother) view.showTest();
  }

  #closeLaunch(): void {
    if (this.#open && this.#data?.live) this.#choices.set(this.#open.file, this.#open.view.choices);
    this.#open?.view.close();
    this.#open = undefined;
  }
}
