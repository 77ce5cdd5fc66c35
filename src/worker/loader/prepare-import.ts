import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { register } from 'node:module';
import { basename, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { UsageError } from '../../launch/input/errors.js';
import { fileUsesAreObserved, noteFileUse } from '../../protocol/file-use.js';
import { fingerprint } from '../../text/fingerprint.js';
import { didYouMean } from '../../text/nearest-name.js';
import { stillHolds, type Witness } from './witnesses.js';

/** Changes with every build, so that one build never uses another's compilations. */
declare const BUILD_ID: string;
/** Node's `import()`. In the bundle, the keyword stands for `require`. */
declare function importModule<T = Record<string, unknown>>(specifier: string): Promise<T>;

/** The running installation's public API, which lies beside the worker's bundle. */
const API_URL = new URL('./index.js', import.meta.url).href;
const KEEP_DAYS = 30;

interface Entry {
  readonly key: string;
  readonly module: string;
  readonly witnesses: readonly Witness[];
}

// Gives 'launchtest' the running installation, and makes TypeScript a module even without a package.json.
const RESOLVER = `
export async function resolve(specifier, context, next) {
  if (specifier === 'launchtest') return { url: ${JSON.stringify(API_URL)}, shortCircuit: true };
  const found = await next(specifier, context);
  return /\\.tsx?(\\?|$)/.test(found.url) ? { ...found, format: 'module' } : found;
}`;

function readEntry(path: string): Entry | undefined {
  try {
    return JSON.parse(readFileSync(path, 'utf8')) as Entry;
  } catch {
    return undefined;
  }
}

function removeOldFiles(folder: string): void {
  for (const name of readdirSync(folder)) {
    const modified = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    if (Date.now() - modified > KEEP_DAYS * 86_400_000) rmSync(join(folder, name), { force: true });
  }
}

function writeAtomically(path: string, text: string): void {
  const partial = `${path}.${process.pid}`;
  writeFileSync(partial, text);
  renameSync(partial, path);
}

/** The loader reads its files in a thread of its own. */
function noteImport(url: string): void {
  if (url.startsWith('file:')) noteFileUse('read', fileURLToPath(url));
}

/** Gives the URL from which a test file can be imported: its compilation, from the cache while that is valid. */
export async function prepareImport(file: string, cacheDir: string, scratchDir: string): Promise<string> {
  const folder = join(cacheDir, 'compiled');
  const key = [file, API_URL, BUILD_ID, process.version].join('\0');
  const stem = `${basename(file).slice(0, 80)}-${fingerprint(key)}`;
  const entryPath = join(folder, `${stem}.json`);
  process.setSourceMapsEnabled(true);
  const cached = readEntry(entryPath);
  if (cached?.key === key && existsSync(cached.module) && cached.witnesses.every(stillHolds)) {
    return pathToFileURL(cached.module).href;
  }

  const { compile } = await import('./compile.js');
  const compilation = await compile(file, API_URL);
  if (!compilation) {
    const tsx = await importModule<typeof import('tsx/esm/api')>('tsx/esm/api');
    tsx.register(fileUsesAreObserved() ? { onImport: noteImport } : undefined);
    register(`data:text/javascript,${encodeURIComponent(RESOLVER)}`);
    return pathToFileURL(file).href;
  }
  const { code, witnesses } = compilation;
  // A module's name is never used twice, so an entry cannot come to stand for other code.
  const name = `${stem}-${Date.now().toString(36)}${Math.random().toString(36).slice(2)}.mjs`;
  if (witnesses) {
    try {
      mkdirSync(folder, { recursive: true });
      removeOldFiles(folder);
      // Watch mode would leave one behind for every save.
      if (cached?.key === key && fileUsesAreObserved()) rmSync(cached.module, { force: true });
      writeAtomically(join(folder, name), code);
      writeAtomically(entryPath, JSON.stringify({ key, module: join(folder, name), witnesses } satisfies Entry));
      return pathToFileURL(join(folder, name)).href;
    } catch {
      // A cache that cannot be written only costs time.
    }
  }
  writeFileSync(join(scratchDir, name), code);
  return pathToFileURL(join(scratchDir, name)).href;
}

export async function importTestFile(url: string): Promise<Record<string, unknown>> {
  try {
    return await importModule(url);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const [, from, name] = /module '(.*)' does not provide an export named '(.*)'/.exec(error.message) ?? [];
    const isFromApi = from === API_URL || from === 'launchtest';
    if (name === undefined || !isFromApi) throw error;
    const known = Object.keys(await importModule(API_URL));
    throw new UsageError(`launchtest has no export '${name}'.${didYouMean(name, known)}`);
  }
}
