// An npm registry on loopback that serves the packages in this checkout's node_modules.
// With it the real npm installs launchtest with no network, and gets the versions of the lock file.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { resolve } from 'node:path';
import { ROOT } from '../support/project.js';

const readJson = (path) => JSON.parse(readFileSync(resolve(ROOT, path), 'utf8'));

/** `others` are the folders of more packages to serve. */
export async function startRegistry(others = []) {
  const installed = Object.keys(readJson('package-lock.json').packages)
    // rclnodejs is installed only where ROS is. It is optional, and left out so that every machine tests the same.
    .filter((folder) => folder && !folder.includes('rclnodejs') && existsSync(resolve(ROOT, folder, 'package.json')))
    .concat(others)
    .map((folder) => ({ folder, manifest: readJson(`${folder}/package.json`) }));

  const server = createServer((request, response) => {
    const [name, file] = decodeURIComponent(request.url.slice(1)).split('/-/');
    const versions = installed.filter(({ manifest }) => manifest.name === name);
    const fileOf = ({ version }) => `${name.split('/').at(-1)}-${version}.tgz`;
    const wanted = versions.find(({ manifest }) => fileOf(manifest) === file);
    if (wanted) {
      const tar = [
        '--create',
        '--hard-dereference',
        ...(others.includes(wanted.folder) ? [] : ['--exclude=./node_modules']),
        '--transform=s,^\\.,package,',
        '--directory',
        resolve(ROOT, wanted.folder),
        '.',
      ];
      spawn('tar', tar, { stdio: ['ignore', 'pipe', 'inherit'] }).stdout.pipe(response);
    } else if (versions.length > 0 && !file) {
      const entries = versions.map(({ manifest }) => [
        manifest.version,
        { ...manifest, dist: { tarball: `${url}${name}/-/${fileOf(manifest)}` } },
      ]);
      response
        .setHeader('content-type', 'application/json')
        .end(JSON.stringify({ name, 'dist-tags': {}, versions: Object.fromEntries(entries) }));
    } else response.writeHead(404).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}/`;
  return { url, close: () => server.close() };
}
