import type { CaseData, FailureData, FileData, LaunchData, PictureData } from '../page-data.js';
import { element, formatSeconds, ran, statusIcon, statusText } from './elements.js';
import { pictureRow } from './pictures.js';

function lines(className: string, text: string, classOf: (line: string) => string): HTMLElement {
  const spans = text.split('\n').map((line) => element('span', classOf(line), `${line}\n`));
  return element('pre', className, spans);
}

function foldout(title: string, text: string): HTMLElement {
  return element('details', 'foldout', element('summary', '', title), element('pre', '', text));
}

function diffClass(line: string): string {
  if (line.startsWith('- ')) return 'expected';
  return line.startsWith('+ ') ? 'received' : '';
}

function failureBox({ message, code, tails, pictures }: FailureData, all: readonly PictureData[]): HTMLElement {
  const isDiff = /^(?:- Expected|\+ actual - expected)/m.test(message);
  const foldouts = tails.map(({ process, text }) => foldout(`Last lines of ${process}`, text));
  return element('div', 'failure', [
    lines('message', message, (line) => (isDiff ? diffClass(line) : '')),
    pictures.length > 0 && pictureRow(pictures.map((place) => all[place]!)),
    code && lines('code', code, (line) => (line.startsWith('>') ? 'here' : '')),
    foldouts.length > 0 && element('div', 'tails', foldouts),
  ]);
}

function keptFiles(launch: LaunchData | undefined): HTMLElement[] {
  return (launch?.keptFiles ?? []).map(({ name, path }) =>
    element('p', 'kept', `The launch's ${name}: `, element('code', '', path)),
  );
}

export function launchDetails(launch: LaunchData, file: FileData): HTMLElement {
  const facts = element('span', 'muted', `${formatSeconds(launch.end)} · ${file.title}`);
  const heading = element('div', 'heading', element('h2', '', launch.name), facts);
  return element('section', 'details', heading, keptFiles(launch));
}

export function testDetails(
  test: CaseData,
  launch: LaunchData | undefined,
  pictures: readonly PictureData[],
): HTMLElement {
  const facts = [statusText(test), ran(test) && formatSeconds(test.duration), test.place].filter(Boolean).join(' · ');
  return element('section', 'details', [
    element(
      'div',
      'heading',
      element('h2', '', statusIcon(test), test.title),
      test.tags.map((tag) => element('span', 'tag', tag)),
      element('span', 'muted', facts),
    ),
    test.reason && element('p', 'reason', test.reason),
    test.status === 'flaky' && element('p', 'reason', 'It passed on a retry. Before that:'),
    ...test.failures.map((failure) => failureBox(failure, pictures)),
    ...keptFiles(launch),
    test.output && foldout('What the test printed', test.output),
  ]);
}
