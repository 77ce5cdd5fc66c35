// Stands in `dist` for each bundle that has bytecode, and runs it from that. The build has made the bytecode, so
// another version of Node refuses that, and then compiles the bundle as it would any file.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { Script } from 'node:vm';

const bundlePath = __filename.replace(/\.cjs$/, '.bundle.js');
const bytecodePath = __filename.replace(/\.cjs$/, '.bytecode');

function readBytecode(): Buffer | undefined {
  try {
    return readFileSync(bytecodePath);
  } catch {
    return undefined;
  }
}

// Bytecode keeps the name under which it was made. A path would be the build folder's, and after an install the
// bundle's stack frames would pass for the user's code.
const filename = `launchtest:${basename(bundlePath)}`;
const bundle = new Script(readFileSync(bundlePath, 'latin1'), { filename, cachedData: readBytecode() });
// V8 compiles a function when it is first called, so the build rehearses a run, and keeps what that has needed.
if (process.env.LAUNCHTEST_REHEARSAL) {
  process.on('exit', () => writeFileSync(`${bytecodePath}.new`, bundle.createCachedData()));
}
// A script cannot import by itself.
bundle.runInThisContext()(module, require, __filename, __dirname, (url: string) => import(url));
