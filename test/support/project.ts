// Writes a tiny project to a temporary folder and runs the real command on it.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import * as api from '../../dist/index.js';
import { readReport } from './junit.js';

export const ROOT = join(import.meta.dirname, '../..');
export const BIN = join(ROOT, 'bin/launchtest.js');

const base = realpathSync(mkdtempSync(join(tmpdir(), 'launchtest-spec-')));
process.on('exit', () => rmSync(base, { recursive: true, force: true }));

/** One line that imports the whole API and `assert`, so that line n of a test's source is line n of its file. */
const PRELUDE =
  `import { ${Object.keys(api).join(', ')} } from 'launchtest'; import assert from 'node:assert/strict'; ` +
  "const sh = (script, options = {}) => new ExecuteProcess({ name: 'sh', cmd: ['sh', '-c', script], ...options }); ";

/** Polls until `check` gives something truthy. */
export async function until(check, what = String(check), seconds = 60) {
  for (const deadline = Date.now() + seconds * 1000; Date.now() < deadline; await sleep(10)) {
    const result = await check();
    if (result) return result;
  }
  throw new Error(`Still waiting for: ${what}`);
}

function readProc(pid, name) {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    return '';
  }
}

/** Live processes that have `text` in their environment or command line. */
export function processesWith(text) {
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .filter((pid) => readProc(pid, 'environ').includes(text) || readProc(pid, 'cmdline').includes(text))
    .map((pid) => ({ pid: Number(pid), command: readProc(pid, 'cmdline').replaceAll('\0', ' ').trim() }));
}

export class Project {
  dir = mkdtempSync(join(base, 'project-'));

  /** A `.test.ts` file that does not mention 'launchtest' gets the prelude. A file that begins with #! is executable. */
  constructor(files = {}) {
    for (const [name, content] of Object.entries(files)) this.write(name, content);
  }

  path(name) {
    return join(this.dir, name);
  }

  write(name, content) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    const text = typeof content === 'string' ? content : undefined;
    const bare = name.endsWith('.test.ts') && text !== undefined && !text.includes("'launchtest'");
    writeFileSync(this.path(name), bare ? PRELUDE + text : content, { mode: text?.startsWith('#!') ? 0o755 : 0o644 });
  }

  read(name) {
    return readFileSync(this.path(name), 'utf8');
  }

  has(name) {
    return existsSync(this.path(name));
  }

  /** Starts the command. `prefix` is a command to run it under. */
  start(args = [], { env = {}, cwd = this.dir, prefix = [], report = true, bin = BIN } = {}) {
    const id = randomUUID();
    const reportPath = this.path('results/report.xml');
    const [program, ...words] = [
      ...prefix,
      // As a command, it needs Node.js on PATH.
      ...('PATH' in env ? [process.execPath, bin] : [bin]),
      ...(report ? ['--junit-xml', reportPath] : []),
      ...args,
    ];
    const inherited = {
      ...process.env,
      NODE_TEST_CONTEXT: undefined,
      NODE_EXTRA_CA_CERTS: undefined,
      GITHUB_ACTIONS: undefined,
      FORCE_COLOR: undefined,
    };
    const child = spawn(program, words, {
      cwd,
      detached: true,
      env: { ...inherited, XDG_CACHE_HOME: this.path('.cache'), SPEC_RUN_ID: id, ...env },
    });
    const run = {
      id,
      child,
      stdout: '',
      stderr: '',
      code: undefined,
      signal: undefined,
      project: this,
      /** Everything that this run started and that is still alive. */
      processes: () => processesWith(id),
      waitForOutput: (text) => until(() => (run.stdout + run.stderr).includes(text), `${text} in:\n${run.stdout}`),
      get report() {
        return readReport(reportPath);
      },
      /** Each case's status, by name. */
      get statuses() {
        return Object.fromEntries(run.report.cases.map(({ name, status }) => [name, status]));
      },
      case: (name) =>
        run.report.cases.find((each) => each.name === name) ??
        assert.fail(`No case '${name}' in:\n${run.stdout}${run.stderr}`),
      /** Waits for the end, and checks the exit code and that no process is left. */
      async finish(expectedCode) {
        await closed;
        if (expectedCode !== undefined) {
          assert.equal(
            run.code,
            expectedCode,
            `Exit code ${run.code}, not ${expectedCode}:\n${run.stdout}${run.stderr}`,
          );
        }
        const guardian = ({ command }) => /^$|guardian|dist\/worker\.cjs/.test(command);
        if (run.signal === null) {
          assert.deepEqual(
            run.processes().filter((each) => !guardian(each)),
            [],
            'Processes outlived the run',
          );
        }
        await until(() => run.processes().length === 0, 'the last process of the run to end', 10);
        return run;
      },
    };
    child.stdin.on('error', () => {});
    child.stdout.setEncoding('utf8').on('data', (text) => (run.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (run.stderr += text));
    const closed = new Promise((resolve) =>
      child.on('close', (code, signal) => resolve(Object.assign(run, { code, signal }))),
    );
    return run;
  }

  run(expectedCode, args, options) {
    return this.start(args, options).finish(expectedCode);
  }
}

/** Runs one test file, `a.test.ts`, and checks the exit code and the process table. */
export function runFile(expectedCode, source, { args = [], files = {}, ...options } = {}) {
  return new Project({ 'a.test.ts': source, ...files }).run(expectedCode, args, options);
}

/** The source of a test file: the actions to launch, then the bodies of an active and a post-shutdown suite. */
export function testFile(actions, active, stopped = '') {
  return (
    `export const generateTestDescription = ({ tmpDir, testArgs }) => new LaunchDescription([${actions}]);\n` +
    (active && `export const running = activeSuite((test) => { ${active} });\n`) +
    (stopped && `export const stopped = postShutdownSuite((test) => { ${stopped} });\n`)
  );
}
