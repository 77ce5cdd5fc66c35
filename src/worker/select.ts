import { basename } from 'node:path';
import { UsageError } from '../launch/input/errors.js';
import { caseId, type CaseInfo } from '../protocol/results.js';
import type { Selection } from '../protocol/selection.js';
import type { Suite } from '../testing/suite.js';
import { matchesGlob } from '../text/glob.js';
import { parseExpression } from '../text/keyword-expression.js';
import { didYouMean } from '../text/nearest-name.js';
import { testsOf, type GroupOutline, type TestOutline } from './test-file.js';

/** Tells whether a path from the command line names a case, with or without its parameters. */
function matchesPath(info: CaseInfo, path: string): boolean {
  return path === info.suite || caseId(info) === path || caseId(info).startsWith(`${path}[`);
}

function selector(selection: Selection, fileName: string): (info: CaseInfo) => boolean {
  const { keywords = '', tags = '', paths, only, launches } = selection;
  const keywordsHold = parseExpression(keywords);
  const tagsHold = parseExpression(tags);
  return (info) => {
    const ownTags = info.tags ?? [];
    const names = [fileName, info.suite, info.name, caseId(info), ...ownTags].map((name) => name.toLowerCase());
    const hasKeyword = (word: string): boolean => names.some((name) => name.includes(word) || matchesGlob(name, word));
    const hasTag = (word: string): boolean => ownTags.some((tag) => tag === word || matchesGlob(tag, word));
    if (!keywordsHold((word) => hasKeyword(word.toLowerCase())) || !tagsHold(hasTag)) return false;
    if (paths && !paths.some((path) => matchesPath(info, path))) return false;
    if (only && !only.some((id) => id === caseId(info) || id === info.launch)) return false;
    return launches?.includes(info.launch ?? '') ?? true;
  };
}

function refuseUnknownPaths(tests: readonly TestOutline[], paths: readonly string[], file: string): void {
  const unknown = paths.find((path) => !tests.some(({ info }) => matchesPath(info, path)));
  if (unknown === undefined) return;
  const known = tests.flatMap(({ info }) => [info.suite, caseId(info)]);
  throw new UsageError(`${basename(file)} has no '${unknown}'.${didYouMean(unknown, known)}`);
}

/** What a post-shutdown test found may have been caused by the active tests of its launch. */
function keepCauses({ suites }: GroupOutline, kept: Set<TestOutline>): void {
  const testsIn = (phase: Suite['phase']): TestOutline[] =>
    suites.filter(({ suite }) => suite.phase === phase).flatMap(({ tests }) => tests);
  if (!testsIn('post-shutdown').some((test) => kept.has(test))) return;
  for (const test of testsIn('active')) kept.add(test);
}

/** Keeps the selected tests and those that they depend on. A launch with no test left is dropped. */
export function select(groups: readonly GroupOutline[], selection: Selection, file: string): GroupOutline[] {
  const all = testsOf(groups);
  refuseUnknownPaths(all, selection.paths ?? [], file);
  const selects = selector(selection, basename(file));
  const kept = new Set(all.filter(({ info }) => selects(info)));
  if (selection.only) for (const group of groups) keepCauses(group, kept);
  for (const test of kept) for (const dependency of test.dependencies) kept.add(dependency);

  return groups.flatMap((group) => {
    const { launch, suites } = group;
    const left = suites
      .map((suite) => ({ ...suite, tests: suite.tests.filter((test) => kept.has(test)) }))
      .filter(({ tests }) => tests.length > 0);
    const launchAlone = suites.length === 0 && selects({ suite: '', name: launch.name, launch: launch.name });
    return left.length > 0 || launchAlone ? [{ ...group, suites: left }] : [];
  });
}
