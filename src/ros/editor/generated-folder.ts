// The folder that --types writes. It holds all that depends on the machine, so that a tsconfig.json can be committed.
import { existsSync, lstatSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { UsageError } from '../../launch/input/errors.js';

export const FOLDER = '.launchtest-types';
export const ROS_FILE = 'ros.d.ts';
const MARK = 'Written by `launchtest --types`, which replaces it.';

/** By their paths in the folder. */
type Files = Record<string, string>;

/** The compiler looks in `typeRoots` for a package that it finds in no `node_modules`. */
export function launchtestFiles(installation: string): Files {
  const entryPoint = JSON.stringify(join(installation, 'dist/types/index.js'));
  return {
    '.gitignore': `# ${MARK}\n*\n`,
    'launchtest/package.json': `${JSON.stringify({ description: MARK, type: 'module', types: 'index.d.ts' })}\n`,
    'launchtest/index.d.ts': `// ${MARK}\nexport * from ${entryPoint};\n`,
  };
}

export function rosFiles(declarations: string): Files {
  return { [ROS_FILE]: `// ${MARK}\n${declarations}` };
}

function isUsers(path: string): boolean {
  const found = lstatSync(path, { throwIfNoEntry: false });
  if (!found) return false;
  return !found.isFile() || !readFileSync(path, 'utf8').split('\n', 1)[0]!.includes(MARK);
}

/** An editor that is watching sees the old file or the new, and nothing if they are the same. */
function replace(path: string, text: string): void {
  if (existsSync(path) && readFileSync(path, 'utf8') === text) return;
  const draft = `${path}.${process.pid}`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(draft, text, { flag: 'wx' });
  renameSync(draft, path);
}

/** Writes all of them, or none if one would replace a file of the user's. */
export function writeFolder(root: string, files: Files): void {
  const pathOf = (name: string): string => join(root, FOLDER, name);
  const taken = Object.keys(files).map(pathOf).find(isUsers);
  if (taken) throw new UsageError(`${taken} was not written by launchtest, so it stays. Move it away first.`);
  for (const [name, text] of Object.entries(files)) replace(pathOf(name), text);
}
