import type { TestCase, TestSuite } from 'junit-report-builder';
import type { CaseResult, Failure } from '../protocol/results.js';
import { shortPath } from '../text/source-location.js';
import { clean, detailsOf } from './failure-text.js';

/** A result, and what the report says of it besides. */
interface JunitCase {
  readonly className: string;
  readonly name: string;
  readonly result: CaseResult;
  /** The test file, if it belongs to one. */
  readonly file?: string;
  readonly output?: string;
}

/** The part of xmlbuilder's elements, which the library builds on, that is used here. */
interface XmlElement {
  readonly name: string;
  readonly children: readonly XmlElement[];
  att(name: string, value: string | number): unknown;
  txt(text: string): unknown;
  ele(name: string): XmlElement;
}

const LONGEST_MESSAGE = 1000;

/** Jenkins takes only digits with at most three decimals, and a merged program's report may hold any time. */
export function seconds(value: number): number {
  if (!(value > 0)) return 0;
  return Math.round(Math.min(value * 1000, Number.MAX_SAFE_INTEGER)) / 1000;
}

function messageOf([first]: readonly Failure[]): string {
  return clean(first?.message.slice(0, LONGEST_MESSAGE) ?? '');
}

function typeOf([first]: readonly Failure[]): string | undefined {
  return first?.type && clean(first.type);
}

function fileOf({ result, file }: JunitCase): string | undefined {
  return file && shortPath(result.location?.file ?? file);
}

function propertiesOf({ status, tags = [] }: CaseResult): [name: string, value: string][] {
  const properties: [string, string][] = [];
  if (tags.length > 0) properties.push(['tags', tags.join(', ')]);
  if (status === 'flaky') properties.push(['flaky', 'true']);
  return properties;
}

/** What the plain report has in attributes and properties, for which Jenkins's schema has no place. */
function factsAsText(entry: JunitCase): string {
  const { result } = entry;
  const file = fileOf(entry);
  const facts = propertiesOf(result);
  if (file) facts.unshift(['location', result.location ? `${file}:${result.location.line}` : file]);
  return facts.map(([name, value]) => `${name}: ${value}\n`).join('');
}

/** The library has no `line` and no skip message, and its CDATA is malformed if the text holds `]]>` twice. */
function afterBuild(testCase: TestCase, amend: (element: XmlElement) => void): void {
  const build = testCase.build.bind(testCase);
  testCase.build = (parent) => {
    const element = build(parent);
    amend(element as unknown as XmlElement);
    return element;
  };
}

function setVerdict(testCase: TestCase, result: CaseResult): void {
  if (result.status === 'failed') testCase.failure(messageOf(result.failures), typeOf(result.failures));
  else if (result.status === 'error') testCase.error(messageOf(result.failures), typeOf(result.failures));
  else if ('reason' in result) testCase.skipped();
}

function explainVerdict(element: XmlElement, result: CaseResult): void {
  const verdict = element.children.find((child) => ['failure', 'error', 'skipped'].includes(child.name));
  if ('reason' in result) verdict?.att('message', clean(result.reason));
  else if ('failures' in result) verdict?.txt(detailsOf(result.failures));
}

/** Maven Surefire's element for a pass on a retry, which Jenkins shows as flaky. */
function addFlakyFailure(element: XmlElement, failures: readonly Failure[]): void {
  const flaky = element.ele('flakyFailure');
  flaky.att('message', messageOf(failures));
  flaky.att('type', typeOf(failures) ?? 'failure');
  flaky.ele('stackTrace').txt(detailsOf(failures));
}

export function addCase(suite: TestSuite, entry: JunitCase, strict: boolean): void {
  const { className, name, result, output = '' } = entry;
  const testCase = suite.testCase().className(clean(className)).name(clean(name)).time(seconds(result.duration));
  setVerdict(testCase, result);
  if (!strict) {
    const file = fileOf(entry);
    if (file) testCase.file(clean(file));
    for (const [property, value] of propertiesOf(result)) testCase.property(property, clean(value));
  }
  afterBuild(testCase, (element) => {
    if (!strict && result.location) element.att('line', result.location.line);
    explainVerdict(element, result);
    if (result.status === 'flaky') addFlakyFailure(element, result.failures);
    const sections = strict ? [factsAsText(entry), output] : [output];
    const text = sections.filter(Boolean).join('\n');
    if (text) element.ele('system-out').txt(clean(text));
  });
}
