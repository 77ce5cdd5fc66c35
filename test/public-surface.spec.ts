// Programs written against a release must keep working, so nothing may leave public-surface.json.
// To add what is new: LAUNCHTEST_UPDATE_SURFACE=1 npm test -- test/public-surface
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import ts from 'typescript';
import * as api from '../dist/index.js';
import { EXIT_CODES } from '../src/cli/exit-codes.js';
import { Project, ROOT } from './support/project.js';
import { DECLARATIONS, programOf } from './support/type-check.js';

const LIST = join(import.meta.dirname, 'public-surface.json');

/** For each export: its members, and the options that it and its methods take. */
function declaredNames() {
  const program = programOf([DECLARATIONS]);
  const checker = program.getTypeChecker();
  const own = (symbol) =>
    symbol.declarations?.some((node) => node.getSourceFile().fileName.includes('/dist/types/')) &&
    /^[a-z$]/i.test(symbol.name);
  const membersOf = (type) =>
    (type.isUnion() ? type.types : [type])
      .flatMap((part) => checker.getPropertiesOfType(checker.getApparentType(part)))
      .filter(own);
  const optionsOf = (type) =>
    [...type.getCallSignatures(), ...type.getConstructSignatures()].flatMap(({ parameters }) =>
      parameters
        .filter(({ name }) => /options/i.test(name))
        .flatMap((parameter) => membersOf(checker.getTypeOfSymbol(parameter)).map(({ name }) => name)),
    );

  return checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(DECLARATIONS))).map((alias) => {
    const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
    const members = symbol.flags & ts.SymbolFlags.Type ? membersOf(checker.getDeclaredTypeOfSymbol(symbol)) : [];
    return [
      alias.name,
      [
        alias.name in api ? 'value' : 'type',
        ...(symbol.flags & ts.SymbolFlags.Value
          ? optionsOf(checker.getTypeOfSymbol(symbol)).map((option) => `{${option}}`)
          : []),
        ...members.flatMap((member) => [
          `.${member.name}`,
          ...optionsOf(checker.getTypeOfSymbol(member)).map((option) => `.${member.name}{${option}}`),
        ]),
      ],
    ];
  });
}

async function surface() {
  const cmake = readdirSync(join(ROOT, 'cmake'))
    .filter((name) => name.endsWith('.cmake'))
    .map((name) => readFileSync(join(ROOT, 'cmake', name), 'utf8'))
    .join('\n');
  return Object.fromEntries(
    [
      ['(flags)', (await new Project().run(0, ['--help'])).stdout.match(/(?<=^ {2}|, )--?[a-zA-Z][a-z-]*/gm)],
      ['(exit codes)', Object.entries(EXIT_CODES).map(([name, code]) => `${name}=${code}`)],
      ['(CMake)', [...cmake.matchAll(/^\s*(?:function|macro)\(([a-z]\w*)/gm)].map(([, name]) => name)],
      ...declaredNames().sort(([a], [b]) => (a < b ? -1 : 1)),
    ].map(([name, parts]) => [name, [...new Set(parts)].sort().join(' ')]),
  );
}

const missingFrom = (have, want) =>
  Object.entries(want).flatMap(([name, parts]) =>
    parts
      .split(' ')
      .filter((part) => !have[name]?.split(' ').includes(part))
      .map((part) => `${name} ${part}`),
  );

test('the API, the flags, the exit codes and the CMake functions are those of the committed list', async () => {
  const [current, committed] = [await surface(), JSON.parse(readFileSync(LIST, 'utf8'))];
  assert.deepEqual(missingFrom(current, committed), [], 'These were removed, which breaks users');
  if (process.env.LAUNCHTEST_UPDATE_SURFACE) writeFileSync(LIST, `${JSON.stringify(current, undefined, 2)}\n`);
  else {
    assert.deepEqual(
      missingFrom(committed, current),
      [],
      'These are new. If they are meant to be public, add them to the list',
    );
  }
});
