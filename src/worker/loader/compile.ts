import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, stop, type BuildFailure, type Loader, type Plugin } from 'esbuild';
import { LaunchError } from '../../launch/input/errors.js';
import { decodeText } from '../../launch/input/text-file.js';
import { noteFileUse } from '../../protocol/file-use.js';
import { fileWitness, folderWitness, type Witness } from './witnesses.js';

interface Compilation {
  readonly code: string;
  /** All that the code depends on. Absent if that cannot be told, so that the code must not be reused. */
  readonly witnesses: readonly Witness[] | undefined;
}

const LOADERS: Readonly<Record<string, Loader>> = {
  '.ts': 'ts',
  '.mts': 'ts',
  '.tsx': 'tsx',
  '.js': 'js',
  '.mjs': 'js',
  '.jsx': 'jsx',
  '.json': 'json',
};
const META = '__launchtestMeta';
/** esbuild's signs of what works only in a module that is loaded from its own place. */
const NEEDS_LOADER = new RegExp(`^var __(?:require|glob) = |${META}\\d*\\.resolve\\b`, 'm');

function ancestors(path: string): string[] {
  const parent = dirname(path);
  return parent === path ? [] : [parent, ...ancestors(parent)];
}

/** Tells watch mode which new files would mend an import that leads nowhere. */
function noteSought(target: string): undefined {
  const stems = [target.replace(/\.[cm]?[jt]sx?$/, ''), join(target, 'index')];
  noteFileUse('sought', target);
  for (const extension of Object.keys(LOADERS)) {
    for (const stem of stems) noteFileUse('sought', stem + extension);
  }
}

/** Watches what esbuild reads and resolves, and keeps packages out of the bundle. */
class Observer {
  readonly witnesses = new Map<string, Witness>();
  reusable = true;
  needsLoader = false;

  constructor(private readonly apiUrl: string) {}

  readonly plugin: Plugin = {
    name: 'launchtest',
    setup: (builder) => {
      builder.onResolve({ filter: /./ }, async ({ path, importer, resolveDir, kind, pluginData }) => {
        if (pluginData === this) return undefined;
        if (path === 'launchtest') return { path: this.apiUrl, external: true };
        if (isBuiltin(path)) return { path, external: true };
        const relative = /^[./]/.test(path);
        if (relative) this.#watchCandidates(resolve(resolveDir, path));
        else this.#watchPackage(path, importer);
        if (kind === 'entry-point') return undefined;
        const found = await builder.resolve(path, { importer, resolveDir, kind, pluginData: this });
        if (found.errors.length > 0) return relative ? noteSought(resolve(resolveDir, path)) : undefined;
        const installed = found.path.includes('/node_modules/');
        this.reusable &&= relative || installed;
        if (installed && /\.[cm]?js$/.test(found.path)) return { path: pathToFileURL(found.path).href, external: true };
        this.needsLoader ||= installed || !(extname(found.path) in LOADERS);
        return this.needsLoader ? { path, external: true } : undefined;
      });
      builder.onLoad({ filter: /./ }, ({ path }) => this.#load(path));
    },
  };

  /** Facts are noted before esbuild relies on them, so a change during the compilation counts as a change. */
  #see(witness: Witness): Witness {
    const key = `${witness.path}\0${witness.stem}`;
    const earlier = this.witnesses.get(key);
    if (!earlier) this.witnesses.set(key, witness);
    else this.reusable &&= earlier.seen === witness.seen;
    return witness;
  }

  #watchSettings(path: string): void {
    for (const folder of ancestors(path)) {
      for (const name of ['package.json', 'tsconfig.json', 'jsconfig.json']) {
        const { seen } = this.#see(fileWitness(join(folder, name)));
        if (name !== 'package.json' && /"(?:extends|paths|baseUrl)"/.test(seen ?? '')) this.reusable = false;
      }
    }
  }

  /** A new `x.ts` would take the place of `x.js` or `x/index.ts`, and a link can be pointed elsewhere. */
  #watchCandidates(target: string): void {
    const stem = basename(target).replace(/\.[cm]?[jt]sx?$/, '');
    const siblings = this.#see(folderWitness(dirname(target), stem));
    const indexes = this.#see(folderWitness(target, 'index'));
    for (const { path, seen } of [siblings, indexes]) {
      for (const name of seen?.split('/') ?? []) {
        if (extname(name) in LOADERS || join(path, name) === target) this.#see(fileWitness(join(path, name)));
      }
    }
    this.#watchSettings(join(target, 'index'));
  }

  #watchPackage(specifier: string, importer: string): void {
    const name = specifier
      .split('/')
      .slice(0, specifier.startsWith('@') ? 2 : 1)
      .join('/');
    for (const folder of ancestors(importer)) {
      this.#see(fileWitness(join(folder, 'node_modules', name, 'package.json')));
    }
  }

  #load(path: string): { contents: string; loader: Loader | undefined } {
    const bytes = readFileSync(path);
    this.#see(fileWitness(path, bytes));
    this.#watchSettings(path);
    const text = decodeText(bytes, path);
    const loader = LOADERS[extname(path)];
    if (loader === 'json') return { contents: text, loader };
    this.needsLoader ||= loader === undefined;
    if (!/import\.meta|__dirname|__filename/.test(text)) return { contents: text, loader: loader ?? 'ts' };
    // On the first line, so that line numbers stay as they are.
    const meta = { url: pathToFileURL(path).href, filename: path, dirname: dirname(path) };
    return { contents: `const ${META} = ${JSON.stringify(meta)};${text.replace(/^#!.*/, '')}`, loader: loader ?? 'ts' };
  }
}

/** The first error of a failed build, at its place in the user's file. Any other error stays as it is. */
function firstBuildError(error: unknown): unknown {
  const [first] = (error as Partial<BuildFailure>).errors ?? [];
  if (!first) return error;
  if (first.detail instanceof LaunchError) return first.detail;
  if (!first.location) return new LaunchError(first.text);
  const { file, line, column } = first.location;
  return new LaunchError(first.text, { location: { file: resolve(file), line, column: column + 1 } });
}

/**
 * Bundles a test file with the files that it imports, so that Node can load it with no loader. Gives
 * nothing if it imports in a way that only a loader can follow.
 */
export async function compile(file: string, apiUrl: string): Promise<Compilation | undefined> {
  const observer = new Observer(apiUrl);
  try {
    const { outputFiles, warnings } = await build({
      entryPoints: [file],
      outfile: '/test.mjs',
      sourceRoot: 'file:///',
      write: false,
      bundle: true,
      platform: 'node',
      format: 'esm',
      target: `node${process.versions.node}`,
      conditions: [],
      keepNames: true,
      // A suite that nothing refers to must still be defined, to be reported as not exported.
      treeShaking: false,
      ignoreAnnotations: true,
      sourcemap: 'inline',
      logLevel: 'silent',
      logOverride: { 'unsupported-dynamic-import': 'warning' },
      define: { 'import.meta': META, __dirname: `${META}.dirname`, __filename: `${META}.filename` },
      plugins: [observer.plugin],
    });
    const witnesses = [...observer.witnesses.values()];
    const code = outputFiles[0]!.text;
    const hasComputedImport = warnings.some(({ id }) => id === 'unsupported-dynamic-import' || id === 'empty-glob');
    if (observer.needsLoader || NEEDS_LOADER.test(code) || hasComputedImport) return undefined;
    return { code, witnesses: observer.reusable ? witnesses : undefined };
  } catch (error) {
    if (observer.needsLoader) return undefined;
    throw firstBuildError(error);
  } finally {
    await stop();
  }
}
