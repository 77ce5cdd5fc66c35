import { createRequire } from 'node:module';
import { caseId, type CaseInfo } from './results.js';

/** Which tests of a file to run. A test must satisfy every field that is given. */
export interface Selection {
  /** `-k` */
  readonly keywords?: string;
  /** `-m` */
  readonly tags?: string;
  /** Each is `suite` or `suite::test`, as given after the file on the command line. */
  readonly paths?: readonly string[];
  /** Case ids and launch names, from `--last-failed`. */
  readonly only?: readonly string[];
  /** The launches to repeat in a retry. */
  readonly launches?: readonly string[];
}

type Expression = (holds: (word: string) => boolean) => boolean;

/** Parses words joined by `and`, `or`, `not` and brackets. Words side by side, or in quotes, are one phrase. */
export function parseExpression(text: string): Expression {
  const tokens = [...text.matchAll(/[()]|"[^"]*"|'[^']*'|[^\s()]+/g)];
  let at = 0;
  const peek = (): string | undefined => tokens[at]?.[0];
  const accept = (token: string): boolean => peek() === token && ++at > 0;
  const atWord = (): boolean => !['and', 'or', 'not', '(', ')', undefined].includes(peek());
  const fail = (wanted: string): never => {
    const found = tokens[at] ? `'${peek()}' at column ${tokens[at]!.index + 1}` : 'the end';
    throw new Error(`Expected ${wanted}, but found ${found}.`);
  };
  const chain = (operator: 'and' | 'or', operand: () => Expression): Expression => {
    const parts = [operand()];
    while (accept(operator)) parts.push(operand());
    return (holds) => parts[operator === 'and' ? 'every' : 'some']((part) => part(holds));
  };
  const either = (): Expression => chain('or', () => chain('and', single));
  const single = (): Expression => {
    if (accept('not')) {
      const inner = single();
      return (holds) => !inner(holds);
    }
    if (accept('(')) {
      const inner = either();
      return accept(')') ? inner : fail("')'");
    }
    const words: string[] = [];
    while (atWord()) words.push(tokens[at++]![0].replace(/^(["'])(.*)\1$/, '$2'));
    return words.length > 0 ? (holds) => holds(words.join(' ')) : fail("a word, 'not' or '('");
  };
  if (tokens.length === 0) return () => true;
  const expression = either();
  return at === tokens.length ? expression : fail("'and' or 'or'");
}

/** Matches a whole name against a glob. A name is no path, so `*` crosses slashes. */
export function matchesGlob(name: string, glob: string): boolean {
  if (!/[*?[{]/.test(glob)) return false;
  const picomatch = createRequire(import.meta.url)('picomatch') as typeof import('picomatch');
  const flatten = (text: string): string => text.replaceAll('/', '\u2215');
  return picomatch.isMatch(flatten(name), flatten(glob), { dot: true, nonegate: true });
}

/** Tells whether a path from the command line names a case, with or without its parameters. */
export function matchesPath(info: CaseInfo, path: string): boolean {
  return path === info.suite || caseId(info) === path || caseId(info).startsWith(`${path}[`);
}

export function selector(
  { keywords = '', tags = '', paths, only, launches }: Selection,
  fileName: string,
): (info: CaseInfo) => boolean {
  const keywordsHold = parseExpression(keywords);
  const tagsHold = parseExpression(tags);
  return (info) => {
    const names = [fileName, info.suite, info.name, caseId(info), ...(info.tags ?? [])].map((name) =>
      name.toLowerCase(),
    );
    return (
      keywordsHold((word) =>
        names.some((name) => name.includes(word.toLowerCase()) || matchesGlob(name, word.toLowerCase())),
      ) &&
      tagsHold((word) => (info.tags ?? []).some((tag) => tag === word || matchesGlob(tag, word))) &&
      (paths?.some((path) => matchesPath(info, path)) ?? true) &&
      (only?.some((id) => id === caseId(info) || id === info.launch) ?? true) &&
      (launches?.includes(info.launch ?? '') ?? true)
    );
  };
}
