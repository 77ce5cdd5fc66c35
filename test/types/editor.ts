import ts from 'typescript';

const registry = ts.createDocumentRegistry();

/** What an editor makes of a project, from its tsconfig.json alone. */
export function openEditor(project, config = 'tsconfig.json') {
  const { options, fileNames, errors } = ts.getParsedCommandLineOfConfigFile(project.path(config), {}, ts.sys);
  const service = ts.createLanguageService(
    {
      ...ts.sys,
      useCaseSensitiveFileNames: () => true,
      getCurrentDirectory: () => project.dir,
      getCompilationSettings: () => options,
      getScriptFileNames: () => fileNames,
      getScriptVersion: (path) => (path.startsWith(project.dir) ? ts.sys.readFile(path) : ''),
      getScriptSnapshot: (path) =>
        ts.sys.fileExists(path) ? ts.ScriptSnapshot.fromString(ts.sys.readFile(path)) : undefined,
      getDefaultLibFileName: ts.getDefaultLibFilePath,
    },
    registry,
  );
  /** The place in a file right after some text. */
  const after = (name, text) => [project.path(name), project.read(name).indexOf(text) + text.length] as const;
  return {
    errors: (name) =>
      [
        ...errors,
        ...service.getCompilerOptionsDiagnostics(),
        ...service.getSyntacticDiagnostics(project.path(name)),
        ...service.getSemanticDiagnostics(project.path(name)),
      ].map(({ file, start, messageText }) => ({
        line: file && file.getLineAndCharacterOfPosition(start).line + 1,
        text: ts.flattenDiagnosticMessageText(messageText, '\n'),
      })),
    completions: (name, text) =>
      service.getCompletionsAtPosition(...after(name, text), {})?.entries.map((entry) => entry.name) ?? [],
    tooltip: (name, text) =>
      ts.displayPartsToString(service.getQuickInfoAtPosition(...after(name, text)).documentation),
  };
}
