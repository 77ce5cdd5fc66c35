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
