// The script of the HTML report. It runs in the browser, on the data that is embedded beside it.
import type { FileData, LaunchData, PageData } from '../page-data.js';
import { element, formatSeconds } from './elements.js';
import { LogView } from './log-view.js';
import './report.css';
import { summary } from './summary.js';
import { testDetails } from './test-details.js';
import { TestList } from './test-list.js';
import { Timeline } from './timeline.js';

function launchDetails(launch: LaunchData, file: FileData): HTMLElement {
  const facts = element('span', 'muted', `${formatSeconds(launch.end)} · ${file.title}`);
  const heading = element('div', 'heading', element('h2', '', launch.name), facts);
  return element('section', 'details', heading);
}

function start(data: PageData): void {
  const list = new TestList(data.files);
  const main = element('main', '');
  /** Kept while the tests of one launch are looked at, since merging a long log takes a moment. */
  let open: { readonly launch: LaunchData; readonly timeline: Timeline; readonly log: LogView } | undefined;

  const show = (): void => {
    const selection = list.select(location.hash);
    if (!selection) return main.replaceChildren(element('p', 'empty', 'There are no results to show.'));
    const { file, test } = selection;
    const launch = file.launches[selection.launch ?? -1];
    if (!launch) return main.replaceChildren(testDetails(test!));
    if (open?.launch !== launch) {
      const tests = file.cases.filter((each) => each.launch === selection.launch);
      const log = new LogView(launch, tests);
      const timeline = new Timeline(launch, tests, {
        chooseTest: (chosen) => go(list.addressOf(chosen)),
        showTime: (time) => log.showTime(time),
      });
      open = { launch, timeline, log };
    }
    const details = test ? testDetails(test) : launchDetails(launch, file);
    main.replaceChildren(details, open.timeline.root, open.log.root);
    open.timeline.highlight(test);
    open.log.showTest(test);
  };
  // A click on what is chosen already changes no address, but should still bring its part of the log back.
  const go = (address: string): void => (address === location.hash ? show() : location.assign(address));

  list.root.addEventListener('click', ({ target }) => {
    const link = (target as Element).closest('a');
    if (link?.hash === location.hash) show();
  });
  addEventListener('hashchange', show);
  const header = summary(data, (verdict) => list.filter(verdict));
  document.getElementById('no-script')!.replaceWith(header, list.root, main);
  show();
}

start(JSON.parse(document.getElementById('data')!.textContent) as PageData);
