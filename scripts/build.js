// Bundles src/ into dist/. Dependencies stay outside the bundle, and are loaded where they are first needed.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const root = join(import.meta.dirname, '..');
const dist = join(root, 'dist');
const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

const bundle = (entryPoints) => build({
  absWorkingDir: root,
  entryPoints,
  outdir: dist,
  write: false,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  keepNames: true,
  define: { VERSION: JSON.stringify(version), BUILD_ID: JSON.stringify(String(Date.now())) },
});

// The coordinator and the worker never share a process, so each gets chunks of its own, and fewer of them.
const results = await Promise.all([
  bundle({ cli: 'src/cli/start.ts' }),
  bundle({ worker: 'src/worker/main.ts', index: 'src/index.ts' }),
  bundle({ guardian: 'src/process/guardian.ts' }),
  bundle({ doctor: 'src/ros/doctor.ts' }),
  // The script and the style that the HTML report embeds.
  build({ absWorkingDir: root, entryPoints: { 'report-page': 'src/report/html/page/main.ts' }, outdir: dist, write: false, bundle: true, minify: true, target: 'es2022' }),
]);

mkdirSync(dist, { recursive: true });
const files = results.flatMap(({ outputFiles }) => outputFiles);
for (const { path, contents } of files) {
  writeFileSync(`${path}.${process.pid}`, contents);
  renameSync(`${path}.${process.pid}`, path);
}
for (const path of readdirSync(dist).map((name) => join(dist, name))) {
  if (path.endsWith('.js') && !files.some((file) => file.path === path)) rmSync(path);
}
