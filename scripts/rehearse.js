// Runs one small test, so that the bundles leave the bytecode of what every run needs.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const TEST = `
import { activeSuite, assertExitCodes, ExecuteProcess, expect, LaunchDescription, postShutdownSuite } from 'launchtest';

const shell = new ExecuteProcess({ cmd: ['sh', '-c', 'echo up; exec sleep 60'], ready: { output: 'up' } });
export const generateTestDescription = () => new LaunchDescription([shell]);
export const running = activeSuite((test) => {
  test('waits', ({ procOutput }) => procOutput.assertWaitFor('up'));
  test('compares', () => expect({ list: [1] }).toEqual({ list: [1] }));
});
export const stopped = postShutdownSuite((test) => test('ends', ({ procInfo }) => assertExitCodes(procInfo)));
`;

/** If it fails, launchtest only starts more slowly. */
export function rehearse(dist, programs) {
  const folder = mkdtempSync(join(tmpdir(), 'launchtest-rehearsal-'));
  writeFileSync(join(folder, 'a.test.ts'), TEST);
  const env = { ...process.env, LAUNCHTEST_REHEARSAL: '1', XDG_CACHE_HOME: folder, NODE_OPTIONS: '' };
  const words = [join(dist, 'cli.cjs'), '--junit-xml', 'report.xml'];
  const { status, stdout } = spawnSync(process.execPath, words, { cwd: folder, env, encoding: 'utf8' });
  rmSync(folder, { recursive: true, force: true });
  if (status !== 0) console.error(`A trial run has failed:\n${stdout}`);
  for (const path of programs.map((name) => join(dist, `${name}.bytecode`))) {
    if (existsSync(`${path}.new`)) renameSync(`${path}.new`, path);
  }
}
