/** The files of a `node` in `folder` that runs this Node.js, but has the version and the features of another. */
export function otherNode(folder, version, canRequireModules = false) {
  return {
    [`${folder}/pretend.cjs`]:
      `Object.defineProperty(process.versions, 'node', { value: '${version}' });\n` +
      `Object.defineProperty(process.features, 'require_module', { value: ${canRequireModules} });\n`,
    [`${folder}/node`]:
      `#!/bin/sh\n[ "$1" = --version ] && exec echo v${version}\n` +
      `exec '${process.execPath}' --require "\${0%/*}/pretend.cjs" "$@"\n`,
  };
}
