import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { splitCommand } from '../../src/frontend/command-line.js';
import { parseTemplate, TemplateError } from '../../src/frontend/template.js';

const RUNS = { seed: 5, numRuns: 1000 };
const noise = (characters) => fc.string({ unit: fc.constantFrom(...characters), maxLength: 14 });
const literal = noise([...'ab $()\'"\n\té😀']).filter(Boolean);
const escape = (text) => text.replace(/[$()'"]/g, '\\$&');
const bare = (parts) =>
  parts.map((part) => (typeof part === 'string' ? part : { name: part.name, args: part.args.map(bare) }));

/** A template, and one way to write it. `quote` is the quote around it, and `spaced` allows spaces in its text. */
function written(depth, quote, spaced) {
  const text = (spaced ? literal : literal.filter((each) => !each.includes(' '))).map((each) => ({
    part: each,
    source: escape(each),
  }));
  if (depth === 0) return text.map(({ part, source }) => ({ parts: [part], source }));
  const quoted = (mark) =>
    written(depth - 1, mark, true).map(({ parts, source }) => ({ parts, source: mark + source + mark }));
  const argument = fc.oneof(
    written(depth - 1, quote, false).filter(({ source }) => source),
    ...(quote ? [quote] : ["'", '"']).map(quoted),
  );
  const call = fc
    .tuple(fc.constantFrom('var', 'find-pkg-share', 'a_1'), fc.array(argument, { maxLength: 3 }))
    .map(([name, args]) => ({
      part: { name, args: args.map(({ parts }) => parts) },
      source: `$(${[name, ...args.map(({ source }) => source)].join(' ')})`,
    }));
  return fc
    .array(fc.oneof(text, call), { maxLength: 3 })
    .map((items) =>
      items.filter((item, index) => typeof item.part !== 'string' || typeof items[index - 1]?.part !== 'string'),
    )
    .map((items) => ({ parts: items.map(({ part }) => part), source: items.map(({ source }) => source).join('') }));
}

test('any tree of calls, quotes and escapes is read back as it was written', () => {
  fc.assert(
    fc.property(written(3, '', true), ({ parts, source }) => assert.deepEqual(bare(parseTemplate(source)), parts)),
    { ...RUNS, numRuns: 300 },
  );
});

test('text with neither $( nor a backslash is itself', () => {
  const plain = fc.string({ unit: 'binary', minLength: 1 }).filter((text) => !/\$\(|\\/.test(text));
  fc.assert(
    fc.property(plain, (text) => assert.deepEqual(parseTemplate(text), [text])),
    RUNS,
  );
});

test('any text is read, or refused with a place inside it', () => {
  fc.assert(
    fc.property(noise(['$(', '$(a ', ')', ' ', "'", '"', '\\', '$', 'b', '(']), (text) => {
      try {
        assert.ok(!parseTemplate(text).includes(''));
      } catch (error) {
        assert.ok(error instanceof TemplateError && error.at >= 0 && error.at < text.length, error);
      }
    }),
    RUNS,
  );
});

test('a call that is cut short is refused', () => {
  fc.assert(
    fc.property(written(2, '"', true), fc.nat(), ({ source }, cut) => {
      const whole = `$(outer "${source}")`;
      assert.throws(() => parseTemplate(whole.slice(0, 2 + (cut % (whole.length - 2)))), TemplateError);
    }),
    { ...RUNS, numRuns: 300 },
  );
});

test("ROS's corner cases", () => {
  assert.deepEqual(parseTemplate(String.raw`\\$(var a)`), [String.raw`\$(var a)`]);
  assert.deepEqual(parseTemplate('a\\\nb\\'), ['a\\\nb\\']);
  assert.deepEqual(bare(parseTemplate('$(a "$(b \'\')")')), [{ name: 'a', args: [[{ name: 'b', args: [["''"]] }]] }]);
  assert.deepEqual(bare(parseTemplate("$(a '' b)")), [{ name: 'a', args: [[], ['b']] }]);
});

test('quoted words survive the splitting of a command', () => {
  fc.assert(
    fc.property(fc.array(noise([...'a $#\'"\\\t']), { minLength: 1 }), (words) => {
      const line = words.map((word) => `'${word.replaceAll("'", "'\"'\"'")}'`).join(' ');
      assert.deepEqual(
        splitCommand([line]).map((parts) => parts.join('')),
        words,
      );
    }),
    RUNS,
  );
});
