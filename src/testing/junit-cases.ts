import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { SaxesParser } from 'saxes';
import type { CaseResult, Outcome } from '../protocol/results.js';
import type { SourceLocation } from '../text/source-location.js';

type Attributes = Readonly<Record<string, string | undefined>>;

interface Remark {
  readonly kind: string;
  readonly attributes: Attributes;
  text: string;
}

interface XmlCase {
  readonly attributes: Attributes;
  readonly remarks: Remark[];
}

function outcomeOf(attributes: Attributes, remarks: readonly Remark[]): Outcome {
  const textOf = (remark: Remark): string => remark.text.trim() || remark.attributes.message || remark.kind;
  const faults = remarks.filter(({ kind }) => kind !== 'skipped');
  if (faults.length > 0) {
    return {
      status: faults.some(({ kind }) => kind === 'failure') ? 'failed' : 'error',
      failures: faults.map((fault) => ({ message: textOf(fault) })),
    };
  }
  if (remarks[0]) return { status: 'skipped', reason: remarks[0].attributes.message || textOf(remarks[0]) };
  return attributes.status === 'notrun' ? { status: 'skipped', reason: 'disabled' } : { status: 'passed' };
}

function parseCases(xml: string): XmlCase[] {
  const cases: XmlCase[] = [];
  let remark: Remark | undefined;
  const onText = (text: string): void => {
    if (remark) remark.text += text;
  };
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => {
    if (name === 'testcase') cases.push({ attributes, remarks: [] });
    else if (['failure', 'error', 'skipped'].includes(name)) {
      remark = { kind: name, attributes, text: '' };
      cases.at(-1)?.remarks.push(remark);
    }
  });
  parser.on('closetag', () => (remark = undefined));
  parser.on('text', onText);
  parser.on('cdata', onText);
  parser.write(xml).close();
  return cases;
}

function locationOf({ file, line }: Attributes, cwd: string): SourceLocation | undefined {
  if (!file || !line) return undefined;
  // pytest counts lines from 0.
  const offset = file.endsWith('.py') ? 1 : 0;
  return { file: resolve(cwd, file), line: Number(line) + offset };
}

/** Reads the cases from the JUnit report of a gtest or pytest program. */
export function readJunitCases(
  path: string,
  program: { readonly suite: string; readonly cwd: string; readonly startedAt: number },
): CaseResult[] {
  let startedAt = program.startedAt;
  return parseCases(readFileSync(path, 'utf8')).map(({ attributes, remarks }) => {
    const { classname, name = '', time } = attributes;
    const duration = Number(time) || 0;
    startedAt += duration;
    return {
      suite: [program.suite, classname].filter(Boolean).join('.'),
      name,
      location: locationOf(attributes, program.cwd),
      startedAt: startedAt - duration,
      duration,
      ...outcomeOf(attributes, remarks),
    };
  });
}
