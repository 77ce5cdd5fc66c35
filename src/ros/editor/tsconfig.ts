import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { FOLDER } from './generated-folder.js';

const NAME = 'tsconfig.json';

/** It has no `extends` and no `paths`, under which test files would be compiled anew on every run. */
const OWN = `{
  "compilerOptions": {
    "target": "ES2022",
    "lib": ["ES2023"],
    "module": "ESNext",
    "moduleResolution": "Bundler",
    "moduleDetection": "force",
    "allowImportingTsExtensions": true,
    "resolveJsonModule": true,
    "strict": true,
    "noEmit": true,
    "skipLibCheck": true,
    "types": [],
    "typeRoots": ["${FOLDER}", "node_modules/@types"]
  },
  "include": ["**/*", "${FOLDER}/*.d.ts"],
  "exclude": ["**/build", "**/install", "**/log", "**/node_modules", "src/launchtest"]
}
`;

/** Looks in a folder, and then in those above it. */
function findUpwards(folder: string, name: string): string | undefined {
  if (existsSync(join(folder, name))) return join(folder, name);
  return dirname(folder) === folder ? undefined : findUpwards(dirname(folder), name);
}

function missingFrom(path: string, root: string): string[] {
  const text = readFileSync(path, 'utf8');
  const folder = relative(dirname(path), join(root, FOLDER));
  const declarations = JSON.stringify(`${folder}/*.d.ts`);
  const typeRoot = JSON.stringify(folder);
  const has = (part: string): boolean => text.replaceAll('"./', '"').includes(part);
  const advice: string[] = [];
  if (!has(declarations)) {
    advice.push(has('"include"') ? `${declarations} to "include"` : `"include": ["**/*", ${declarations}]`);
  }
  const findsLaunchtest = has(typeRoot) || findUpwards(root, 'node_modules/launchtest') !== undefined;
  if (!findsLaunchtest) {
    const whole = `"typeRoots": [${typeRoot}, "node_modules/@types"] to "compilerOptions"`;
    advice.push(has('"typeRoots"') ? `${typeRoot} to "typeRoots"` : whole);
  }
  return advice;
}

/** Writes one only if none applies to this folder, since it would hide one from above. Gives what to tell the user. */
export function provideTsconfig(root: string): string[] {
  const existing = findUpwards(root, NAME);
  if (!existing) {
    writeFileSync(join(root, NAME), OWN, { flag: 'wx' });
    return [`Wrote ${NAME}, which you can commit.`];
  }
  const missing = missingFrom(existing, root);
  if (missing.length === 0) return [];
  return [`${relative(root, existing)} is left as it is. Add:`, ...missing.map((line) => `  ${line}`)];
}
