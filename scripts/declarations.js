// Writes dist/types. It is what `tsc` would write, but for two repairs that a user's compiler needs.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';

const root = join(import.meta.dirname, '..');

/** `tsc` copies a destructured parameter as it is, even if it names a member that `stripInternal` has removed. */
const nameParameters = (context) => (file) => {
  const visit = (node) => {
    const visited = ts.visitEachChild(node, visit, context);
    if (!ts.isFunctionLike(visited)) return visited;
    const taken = new Set(visited.parameters.map(({ name }) => name.text));
    return ts.visitEachChild(
      visited,
      (child) => {
        if (!ts.isParameter(child) || ts.isIdentifier(child.name)) return child;
        let name = child.type?.typeName?.text?.endsWith('Context') ? 'context' : 'options';
        while (taken.has(name)) name = `_${name}`;
        taken.add(name);
        return ts.factory.updateParameterDeclaration(
          child,
          child.modifiers,
          child.dotDotDotToken,
          name,
          child.questionToken,
          child.type,
          undefined,
        );
      },
      context,
    );
  };
  return visit(file);
};

/** The API uses Node's types, and a user's project may not load them by itself. */
function write(path, text) {
  ts.sys.writeFile(
    path,
    path === join(root, 'dist/types/index.d.ts') ? `/// <reference types="node" />\n${text}` : text,
  );
}

const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
rmSync(options.outDir, { recursive: true, force: true });
// Checking is the job of `npm run typecheck`, and would slow every install.
const program = ts.createProgram([join(root, 'src/index.ts')], { ...options, noCheck: true });
const { diagnostics } = program.emit(undefined, write, undefined, true, { afterDeclarations: [nameParameters] });
if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
