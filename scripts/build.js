// Bundles src/ into dist/. Dependencies stay outside the bundle, and are loaded where they are first needed.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { finishBundle } from './finish-bundle.js';
import { rehearse } from './rehearse.js';

const root = join(import.meta.dirname, '..');
const dist = join(root, 'dist');
const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

const bundle = (entryPoints, options) =>
  build({ absWorkingDir: root, entryPoints, outdir: dist, write: false, bundle: true, ...options });

const STARTED = { cli: 'src/cli/start.ts', worker: 'src/worker.ts' };
/** Nearly every run loads these, so they have bytecode. */
const COMPILED = [...Object.keys(STARTED), 'expect'];
const PRELUDE = "'use strict'; const ownUrl = require('node:url').pathToFileURL(__filename).href;";
const COMMONJS = { format: 'cjs', outExtension: { '.js': '.cjs' }, platform: 'node', target: 'node20' };

/** Loading these from their own files would cost every run more than the rest of its bundle. */
const BUNDLED = /^(?:chalk|commander|#.*)$/;
const librariesOutside = {
  name: 'libraries outside',
  setup(builder) {
    builder.onResolve({ filter: /^[^./]/ }, ({ path, kind }) => {
      return kind === 'entry-point' || BUNDLED.test(path) ? undefined : { path, external: true };
    });
  },
};

// One CommonJS file for each program: Node loads that sooner than modules.
// What is behind an import() runs on first use.
const program = (entryPoints, options) =>
  bundle(entryPoints, {
    ...COMMONJS,
    plugins: [librariesOutside],
    keepNames: true,
    banner: { js: PRELUDE },
    define: {
      'import.meta.url': 'ownUrl',
      VERSION: JSON.stringify(version),
      BUILD_ID: JSON.stringify(String(Date.now())),
    },
    ...options,
  });

/** Makes a bundle a function, which src/run-bundle.ts calls. */
const asFunction = (prelude) => ({
  outExtension: { '.js': '.bundle.js' },
  keepNames: false,
  minifyWhitespace: true,
  lineLimit: 500,
  supported: { 'dynamic-import': false },
  banner: { js: `(function (module, require, __filename, __dirname, importModule) { ${prelude}` },
  footer: { js: '})' },
});

/** The package's entry point takes the API from the worker's bundle, so that tests and runner share their classes. */
async function entryPoint() {
  const { metafile } = await bundle(['src/index.ts'], {
    format: 'esm',
    platform: 'node',
    packages: 'external',
    metafile: true,
  });
  const [{ exports }] = Object.values(metafile.outputs);
  const text = `const { createRequire } = process.getBuiltinModule('node:module');
export const { ${exports.join(', ')} } = createRequire(import.meta.url)('./worker.cjs').api;\n`;
  return { outputFiles: [{ path: join(dist, 'index.js'), text }] };
}

/** uPlot is bundled into the page, so every report carries its licence. */
function page(entryPoints) {
  const licence = readFileSync(join(root, 'node_modules/uplot/LICENSE'), 'utf8');
  const notice = `/*! This page includes uPlot.\n\n${licence.replaceAll('\r', '').trim()}\n*/`;
  return bundle(entryPoints, { minify: true, target: 'es2022', banner: { js: notice } });
}

const results = await Promise.all([
  program(STARTED, asFunction(PRELUDE)),
  bundle({ expect: 'scripts/expect-entry.js' }, { ...COMMONJS, ...asFunction('') }),
  bundle(Object.fromEntries(COMPILED.map((name) => [name, 'src/run-bundle.ts'])), COMMONJS),
  program({
    watch: 'src/watch/start.ts',
    'observe-inputs': 'src/worker/inputs/observe.ts',
    guardian: 'src/process/guardian.ts',
    doctor: 'src/ros/test-node/driver/doctor.ts',
    'build-test-node': 'src/ros/test-node/driver/building/build-test-node.ts',
    'write-types': 'src/ros/editor/write-types.ts',
  }),
  entryPoint(),
  // The script and the style that the HTML report embeds, and those of the page of --ui.
  page({ 'report-page': 'src/report/html/page/main.ts', 'live-page': 'src/report/html/page/live/main.ts' }),
]);

mkdirSync(dist, { recursive: true });
// V8 would take the old bytecode for that of any bundle of the same length.
for (const name of COMPILED) rmSync(join(dist, `${name}.bytecode`), { force: true });
const files = results.flatMap(({ outputFiles }) => outputFiles);
for (const { path, text } of files) {
  writeFileSync(`${path}.${process.pid}`, path.endsWith('.bundle.js') ? finishBundle(text, path) : text);
  renameSync(`${path}.${process.pid}`, path);
}
for (const path of readdirSync(dist).map((name) => join(dist, name))) {
  const isStale = /\.c?js$/.test(path) && !files.some((file) => file.path === path);
  if (isStale) rmSync(path);
}
rehearse(dist, COMPILED);
