// The last step for the bundles that every run reads.

/** esbuild renames a class that refers to itself, and one whose name another has. */
const SELF_REFERRING = /=\s*class _(\w+)(?: extends \w+)?\s*\{/g;
const NUMBERED = /\b([A-Z]\w*[a-z])\d+=\s*class(?: extends \w+)?\s*\{/g;

/** Messages and listings show the names of classes. `keepNames` would set that of every function, on every start. */
function restoreClassNames(code) {
  const named = (head, name) => `${head}static name="${name}";`;
  const hasNamesake = (name) => new RegExp(`\\b${name}=\\s*class\\b`).test(code);
  const namedIfRenamed = (head, name) => (hasNamesake(name) ? named(head, name) : head);
  return code.replace(SELF_REFERRING, named).replace(NUMBERED, namedIfRenamed);
}

/** src/run-bundle.ts reads a bundle without decoding it. esbuild escapes all but regular expressions. */
function requireAscii(code, path) {
  const at = code.search(/\P{ASCII}/u);
  if (at >= 0) throw new Error(`${path} must be ASCII. Write a \\u escape at the start of: ${code.slice(at, at + 60)}`);
}

export function finishBundle(code, path) {
  requireAscii(code, path);
  return restoreClassNames(code);
}
