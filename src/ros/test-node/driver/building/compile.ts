// Does what the install script of rclnodejs does, but needs neither npm nor npx, and shows how far it is.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism, freemem } from 'node:os';
import { join } from 'node:path';
import { findExecutable } from '../../../../process/executable.js';
import { MAKEFILE } from '../addon.js';
import { Missing } from '../installation.js';
import { runTool } from './tool.js';

const BYTES_FOR_ONE_COMPILER = 600 * 1024 * 1024;
const COMPILING = /^\s*CXX\(target\) .*\/(\w+)\.o$/;

/** A build begins by deleting the addon, so what it needs is looked for first. */
function checkTools(distribution: string): void {
  const needs = [
    { program: process.env.CXX?.split(' ')[0] || 'g++', from: 'g++' },
    { program: 'make', from: 'make' },
    { program: 'python3', from: 'python3' },
    { program: 'ros2', from: `ros-${distribution}-ros2cli` },
  ];
  const absent = needs.filter(({ program }) => !findExecutable(program, process.env.PATH));
  if (absent.length === 0) return;
  throw new Missing(
    `compiling rclnodejs needs ${absent.map(({ program }) => program).join(', ')} on PATH`,
    `Run \`sudo apt install ${absent.map(({ from }) => from).join(' ')}\`.`,
  );
}

/** Most installations of Node.js have their headers with them. For the others, node-gyp downloads them. */
function ownHeaders(): Record<string, string> {
  const prefix = join(process.execPath, '../..');
  return existsSync(join(prefix, 'include/node/node_api.h')) ? { npm_config_nodedir: prefix } : {};
}

/** gyp writes each on a line of its own, unquoted, so that a space in the workspace's path would split it. */
function quoteIncludeFolders(makefile: string): string {
  return makefile.replace(/^\t-I(.*?)( \\)?$/gm, (_, folder: string, continuation = '') => {
    return `\t-I'${folder.replaceAll("'", "'\\''")}'${continuation}`;
  });
}

function compilersAtOnce(): number {
  const fitInMemory = Math.floor(freemem() / BYTES_FOR_ONE_COMPILER);
  return Math.max(1, Math.min(availableParallelism(), fitInMemory));
}

/** `show` is given each file as its turn comes, and the share of the files that came before it. */
export async function compile(
  root: string,
  distribution: string,
  show: (share: number, text: string) => void,
): Promise<void> {
  checkTools(distribution);
  const nodeGyp = createRequire(join(root, 'index.js')).resolve('node-gyp/bin/node-gyp.js');
  const gyp = (...words: string[]): string[] => [process.execPath, nodeGyp, '--loglevel=error', ...words];
  const options = {
    cwd: root,
    env: ownHeaders(),
    remedy: `It needs a C++17 compiler, and the headers and libraries of ROS ${distribution}.`,
  };
  await runTool('configuring the build', gyp('clean', 'configure'), options);

  const makefile = readFileSync(join(root, MAKEFILE), 'utf8');
  writeFileSync(join(root, MAKEFILE), quoteIncludeFolders(makefile));

  const total = new Set(makefile.match(/\w+\.o\b/g)).size;
  let begun = 0;
  const onLine = (line: string): void => {
    const name = COMPILING.exec(line)?.[1];
    if (name) show(begun++ / total, `Compiling ${name}.cpp`);
  };
  await runTool('compiling', gyp('build', `--jobs=${compilersAtOnce()}`), { ...options, onLine });
}
