import type { CaseData, FailureData } from '../page-data.js';
import { element, formatSeconds, ran, statusIcon, statusText } from './elements.js';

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

function failureBox({ message, code, tails }: FailureData): HTMLElement {
  const isDiff = /^(?:- Expected|\+ actual - expected)/m.test(message);
  const foldouts = tails.map(({ process, text }) => foldout(`Last lines of ${process}`, text));
  return element('div', 'failure', [
    lines('message', message, (line) => (isDiff ? diffClass(line) : '')),
    code && lines('code', code, (line) => (line.startsWith('>') ? 'here' : '')),
    foldouts.length > 0 && element('div', 'tails', foldouts),
  ]);
}

export function testDetails(test: CaseData): HTMLElement {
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
    ...test.failures.map(failureBox),
    test.output && foldout('What the test printed', test.output),
  ]);
}
