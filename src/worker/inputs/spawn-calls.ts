import childProcess, { ChildProcess, type SpawnSyncOptions } from 'node:child_process';
import { resolve } from 'node:path';
import { listenToCalls } from './listen-to-calls.js';
import type { Invocation } from './programs.js';

/** What `spawn`, `exec`, `execFile` and `fork` all come down to. */
interface SpawnRequest {
  readonly file: string;
  readonly args: readonly string[];
  readonly cwd?: string;
  envPairs: string[];
}

/** Hears of a program before it starts, and gives the environment that it is to have. */
type OnSpawn = (invocation: Invocation) => NodeJS.ProcessEnv;

function splitPair(pair: string): [name: string, value: string] {
  const at = pair.indexOf('=');
  return [pair.slice(0, at), pair.slice(at + 1)];
}

function amendRequest(request: SpawnRequest, onSpawn: OnSpawn): void {
  const env = Object.fromEntries(request.envPairs.map(splitPair));
  const amended = onSpawn({ words: [request.file, ...request.args.slice(1)], cwd: resolve(request.cwd ?? '.'), env });
  request.envPairs = Object.entries(amended).map(([name, value]) => `${name}=${value}`);
}

/** The arguments are `(program, [words], [options])`, or for `execSync` `(line, [options])`. */
function amendSyncCall(args: unknown[], isLine: boolean, onSpawn: OnSpawn): void {
  const hasWords = Array.isArray(args[1]);
  const at = hasWords || args.length > 2 ? 2 : 1;
  const options = (args[at] ?? {}) as SpawnSyncOptions;
  const given = [args[0], ...(hasWords ? (args[1] as unknown[]) : [])].map(String);
  const words = isLine || options.shell ? ['/bin/sh', '-c', given.join(' ')] : given;
  const env = onSpawn({ words, cwd: resolve(String(options.cwd ?? '.')), env: options.env ?? process.env });
  args[at] = { ...options, env };
}

/** Hears of every program that this process starts, whether launchtest, execa or a test starts it. */
export function observeSpawnCalls(onSpawn: OnSpawn): void {
  listenToCalls(ChildProcess.prototype, 'spawn', {
    before: ([request]) => amendRequest(request as SpawnRequest, onSpawn),
  });
  for (const name of ['spawnSync', 'execFileSync', 'execSync']) {
    listenToCalls(childProcess, name, { before: (args) => amendSyncCall(args, name === 'execSync', onSpawn) });
  }
}
