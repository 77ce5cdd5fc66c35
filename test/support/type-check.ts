import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from './project.js';

export const DECLARATIONS = join(ROOT, 'dist/types/index.d.ts');

/** A strict program over the files, in which 'launchtest' is the declarations that users get. */
export function programOf(files) {
  return ts.createProgram(files, {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    moduleDetection: ts.ModuleDetectionKind.Force,
    typeRoots: [join(ROOT, 'node_modules/@types')],
    types: ['node'],
    paths: { launchtest: [DECLARATIONS] },
  });
}

export function typeErrors(files) {
  const host = { getCanonicalFileName: (name) => name, getCurrentDirectory: () => ROOT, getNewLine: () => '\n' };
  return ts.formatDiagnostics(ts.getPreEmitDiagnostics(programOf(files)), host);
}
