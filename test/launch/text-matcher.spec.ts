import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { TextMatcher } from '../../src/launch/output/text-matcher.js';
import { PlainTextDecoder } from '../../src/process/plain-text.js';

const PIECES = [
  'a',
  'b',
  'ab',
  'port ',
  '80',
  '8',
  ' ',
  '\n',
  '\r\n',
  '\r',
  'é',
  '😀',
  '\x1b[31m',
  '\x1b[0;1m',
  '\x1b]0;title\x07',
  '\x1b]8;;x\x1b\\',
  '\x1b(B',
  '\x1b',
  '\x1b[',
]
  .map((text) => Buffer.from(text))
  .concat([Buffer.of(0xff), Buffer.of(0xe2, 0x82), Buffer.of(0xf0)]);
const EXPECTED = [
  'ab',
  'é😀',
  'a\nb',
  '\ufffd',
  /port (\d+)/,
  /^ab$/,
  /^b/,
  /a$/,
  /^$/,
  /a.*b/,
  /a\nb/,
  /\bab\b/,
  /8(?!0)/,
  /(?<=a)b+/,
  ['a', /^b+/, '8'],
];

const stream = fc
  .array(fc.constantFrom(...PIECES), { maxLength: 40, size: 'max' })
  .map((pieces) => Buffer.concat(pieces));
const cuts = fc.array(fc.nat(120), { maxLength: 60, size: 'max' });

function chunks(bytes, at) {
  const edges = [0, ...at.filter((cut) => cut < bytes.length).sort((a, b) => a - b), bytes.length];
  return edges.slice(1).map((end, index) => bytes.subarray(edges[index], end));
}

function decode(pieces) {
  const decoder = new PlainTextDecoder();
  return [...pieces.map((piece) => decoder.write(piece)), decoder.end()];
}

function matchOf(expected, texts) {
  const matcher = new TextMatcher(expected);
  for (const text of texts) matcher.push(text);
  matcher.settle();
  return matcher.match && [...matcher.match];
}

test('any chunking of a byte stream gives the same text', () => {
  fc.assert(
    fc.property(stream, cuts, (bytes, at) =>
      assert.equal(decode(chunks(bytes, at)).join(''), decode([bytes]).join('')),
    ),
    { seed: 1, numRuns: 5000 },
  );
});

test('any chunking of a byte stream gives the same matches', () => {
  fc.assert(
    fc.property(stream, cuts, fc.constantFrom(...EXPECTED), (bytes, at, expected) => {
      assert.deepEqual(matchOf(expected, decode(chunks(bytes, at))), matchOf(expected, [decode([bytes]).join('')]));
    }),
    { seed: 2, numRuns: 10000 },
  );
});

test('colour codes and carriage returns are removed, and invalid bytes replaced', () => {
  assert.equal(
    decode([Buffer.from('\x1b[1;31mred\x1b[0m\r\n\x1b]0;t\x07x'), Buffer.of(0xff)]).join(''),
    'red\nx\ufffd',
  );
});

test('a pattern does not match a part of a line that is still growing', () => {
  const matcher = new TextMatcher(/^count 1$/);
  matcher.push('count 1');
  assert.equal(matcher.match, undefined);
  matcher.push('0\n');
  assert.deepEqual([matcher.match, matcher.provisional], [undefined, undefined]);
  assert.deepEqual(matchOf(/port (\d+)/, ['port 80', '80\n']), ['port 8080', '8080']);
});

test('^ does not match where an endless line was trimmed, and a match in one is not lost', () => {
  const filler = Array.from({ length: 10 }, () => 'b'.repeat(50_000));
  assert.equal(matchOf(/^b/, ['a', ...filler]), undefined);
  assert.deepEqual(matchOf(/x(\d)/, [...filler, 'x', '7', ...filler]), ['x7', '7']);
});

test("a pattern's own flags and position do not matter", () => {
  assert.deepEqual(matchOf(Object.assign(/B/giy, { lastIndex: 9 }), ['ab\n']), ['b']);
});
