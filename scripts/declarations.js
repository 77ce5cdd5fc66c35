// Writes dist/types. It is what `tsc` would write, but for two repairs that a user's compiler needs.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';

const root = join(import.meta.dirname, '..');

/** Gives each destructured parameter of a function a plain name. */
function withNamedParameters(signature, context) {
  const taken = new Set(signature.parameters.map(({ name }) => name.text));
  const rename = (child) => {
    if (!ts.isParameter(child) || ts.isIdentifier(child.name)) return child;
    const { modifiers, dotDotDotToken, questionToken, type } = child;
    let name = type?.typeName?.text?.endsWith('Context') ? 'context' : 'options';
    while (taken.has(name)) name = `_${name}`;
    taken.add(name);
    return ts.factory.updateParameterDeclaration(child, modifiers, dotDotDotToken, name, questionToken, type);
  };
  return ts.visitEachChild(signature, rename, context);
}

/** `tsc` copies a destructured parameter as it is, even if it names a member that `stripInternal` has removed. */
function nameParameters(context) {
  return function visit(node) {
    const visited = ts.visitEachChild(node, visit, context);
    return ts.isFunctionLike(visited) ? withNamedParameters(visited, context) : visited;
  };
}

/** The API uses Node's types, and a user's project may not load them by itself. */
function write(path, text) {
  const isEntryPoint = path === join(root, 'dist/types/index.d.ts');
  ts.sys.writeFile(path, isEntryPoint ? `/// <reference types="node" />\n${text}` : text);
}

const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
rmSync(options.outDir, { recursive: true, force: true });
// Checking is the job of `npm run typecheck`, and would slow every install.
const program = ts.createProgram([join(root, 'src/index.ts')], { ...options, noCheck: true });
const { diagnostics } = program.emit(undefined, write, undefined, true, { afterDeclarations: [nameParameters] });
if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
