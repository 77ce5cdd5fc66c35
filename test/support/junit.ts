import { readFileSync } from 'node:fs';
import { SaxesParser } from 'saxes';

const STATUSES = { failure: 'failed', error: 'error', skipped: 'skipped', flakyFailure: 'flaky' };

/** Reads a JUnit report with a strict parser, which throws if it is not well-formed. */
export function parseReport(xml) {
  const report = { xml, totals: undefined, suites: [], cases: [] };
  let current;
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => {
    if (name === 'testsuites') report.totals = { ...attributes };
    else if (name === 'testsuite') report.suites.push({ ...attributes });
    else if (name === 'testcase') {
      report.cases.push((current = { ...attributes, status: 'passed', message: '', text: '' }));
    } else if (name in STATUSES) Object.assign(current, { status: STATUSES[name], message: attributes.message ?? '' });
  });
  parser.on('closetag', ({ name }) => name === 'testcase' && (current = undefined));
  for (const kind of ['text', 'cdata']) parser.on(kind, (text) => current && (current.text += text));
  parser.write(xml).close();
  return report;
}

export function readReport(path) {
  return parseReport(new TextDecoder('utf-8', { fatal: true }).decode(readFileSync(path)));
}
