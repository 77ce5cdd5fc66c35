import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { SaxesParser } from 'saxes';

/** All that a strict report may hold. */
const ELEMENTS = {
  testsuites: { optional: ['name', 'tests', 'failures', 'errors'], children: ['testsuite'] },
  testsuite: {
    required: ['name', 'tests', 'failures', 'errors'],
    optional: ['time', 'timestamp', 'skipped'],
    children: ['properties', 'testcase'],
  },
  properties: { children: ['property'] },
  property: { required: ['name', 'value'] },
  testcase: {
    required: ['name'],
    optional: ['classname', 'time'],
    children: ['failure', 'error', 'skipped', 'flakyFailure', 'system-out'],
  },
  failure: { optional: ['message', 'type'] },
  error: { optional: ['message', 'type'] },
  skipped: { optional: ['message'] },
  flakyFailure: { required: ['type'], optional: ['message'], children: ['stackTrace'] },
  stackTrace: {},
  'system-out': {},
};

/** Checks that Jenkins would take a report. With LAUNCHTEST_JUNIT_XSD, xmllint also validates it against that file. */
export function assertStrict(xml) {
  const open = [{ children: ['testsuites'] }];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => {
    assert.ok(open.at(-1).children?.includes(name), `<${name}> is out of place in:\n${xml}`);
    const { required = [], optional = [] } = ELEMENTS[name];
    const missing = required.filter((each) => !(each in attributes));
    const extra = Object.keys(attributes).filter((each) => ![...required, ...optional].includes(each));
    assert.deepEqual({ name, missing, extra }, { name, missing: [], extra: [] });
    if ('time' in attributes) assert.match(attributes.time, /^\d+(\.\d{1,3})?$/);
    open.push(ELEMENTS[name]);
  });
  parser.on('closetag', () => open.pop());
  parser.write(xml).close();

  const schema = process.env.LAUNCHTEST_JUNIT_XSD;
  if (schema) execFileSync('xmllint', ['--noout', '--schema', schema, '-'], { input: xml, stdio: 'pipe' });
}
