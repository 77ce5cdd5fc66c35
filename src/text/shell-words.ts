function quote(word: string): string {
  const isPlain = /^[\w@%+=:,./-]+$/.test(word);
  return isPlain ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Writes a command so that it can be pasted into a POSIX shell. */
export function formatCommand(words: readonly string[]): string {
  return words.map(quote).join(' ');
}
