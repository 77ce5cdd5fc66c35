// ESLint rules that keep imports going one way. Type imports count too.
import { readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import ts from 'typescript';

const SOURCE = join(import.meta.dirname, '../src');
const IMPORTS = 'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration, TSImportType';

const targetOf = (file, specifier) => resolve(dirname(file), specifier).replace(/\.js$/, '.ts');

/** A rule's listeners, which call `check` with the file that each relative import leads to. */
function onImport(context, check) {
  return {
    [IMPORTS](node) {
      const specifier = node.source?.value;
      if (!specifier?.startsWith('.')) return;
      const message = check(targetOf(context.filename, specifier));
      if (message) context.report({ node, message });
    },
  };
}

/** The folder in which two files part ways, and the entry of it that leads to each. */
function fork(file, target) {
  const [from, to] = [file, target].map((path) => relative(SOURCE, path).split('/'));
  const depth = from.findIndex((part, index) => part !== to[index]);
  return { folder: ['src', ...from.slice(0, depth)].join('/'), from: from[depth], to: to[depth] };
}

/** Takes chains of entries for each folder. An entry may import only from those after it in a chain. */
const direction = {
  meta: { schema: [{ type: 'object' }] },
  create: (context) =>
    onImport(context, (target) => {
      const { folder, from, to } = fork(context.filename, target);
      const chains = context.options[0][folder];
      if (!chains) return undefined;
      const own = chains.filter((chain) => chain.includes(from));
      if (own.length === 0) return `${folder}/${from} has no place in the chains of eslint.config.js.`;
      const allowed = [...new Set(own.flatMap((chain) => chain.slice(chain.indexOf(from) + 1)))];
      if (allowed.includes(to)) return undefined;
      return `In ${folder}, ${from} may import only from: ${allowed.join(', ') || 'itself'}.`;
    }),
};

const knownImports = new Map();

function importsOf(file) {
  const text = readFileSync(file, 'utf8');
  if (knownImports.get(file)?.text !== text) {
    const specifiers = ts.preProcessFile(text).importedFiles.map(({ fileName }) => fileName);
    const targets = specifiers.filter((each) => each.startsWith('.')).map((each) => targetOf(file, each));
    knownImports.set(file, { text, targets: targets.filter(ts.sys.fileExists) });
  }
  return knownImports.get(file).targets;
}

/** The files by which `file` leads to `goal`, if it does. */
function pathTo(goal, file, seen) {
  if (file === goal) return [file];
  if (seen.has(file) || !ts.sys.fileExists(file)) return undefined;
  seen.add(file);
  for (const next of importsOf(file)) {
    const rest = pathTo(goal, next, seen);
    if (rest) return [file, ...rest];
  }
  return undefined;
}

const noCircle = {
  create(context) {
    const seen = new Set();
    return onImport(context, (target) => {
      const circle = pathTo(context.filename, target, seen);
      return circle && `This import makes a circle: ${circle.map((file) => relative(SOURCE, file)).join(' → ')}.`;
    });
  },
};

export default { rules: { direction, 'no-circle': noCircle } };
