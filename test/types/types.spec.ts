import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { ROOT } from '../support/project.js';
import { typeErrors } from '../support/type-check.js';

test('params, context and fixtures are typed in the tests', () => {
  assert.equal(typeErrors([join(import.meta.dirname, 'inference.ts')]), '');
});

test('a part of a message is checked against the type of what it is compared with', () => {
  assert.equal(typeErrors([join(import.meta.dirname, 'comparing.ts')]), '');
});

test('the examples type-check', () => {
  const files = readdirSync(join(ROOT, 'examples'), { recursive: true }).filter((name) => name.endsWith('.ts'));
  assert.ok(files.length > 0);
  assert.equal(typeErrors(files.map((name) => join(ROOT, 'examples', name))), '');
});
