// Runs an example from a fresh clone. Usage: npm run example -- [file] [name:=value...] [options]
import { existsSync } from 'node:fs';
import { install, run } from './steps.js';

install('scripts/build.js');
const words = process.argv.slice(2);
const namesFile = words.some((word) => existsSync(word));
if (!namesFile) words.unshift('examples/long-running.test.ts');
run(process.execPath, 'bin/launchtest.js', ...words);
