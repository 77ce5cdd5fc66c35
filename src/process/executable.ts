import { accessSync, closeSync, constants, existsSync, openSync, readSync, statSync } from 'node:fs';
import { resolve } from 'node:path';

const SYSTEM_PATH = '/usr/local/bin:/usr/bin:/bin';

export function isExecutable(path: string): boolean {
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function candidates(name: string, searchPath: string, cwd: string): string[] {
  if (name.includes('/')) return [resolve(cwd, name)];
  return searchPath.split(':').map((folder) => resolve(cwd, folder, name));
}

/** Finds a program as a shell would. */
export function findExecutable(name: string, searchPath = SYSTEM_PATH, cwd = process.cwd()): string | undefined {
  return candidates(name, searchPath, cwd).find(isExecutable);
}

/** Finds one of the operating system's own programs, whatever the user's PATH holds. */
export function findSystemProgram(name: string): string | undefined {
  return findExecutable(name, `${SYSTEM_PATH}:${process.env.PATH ?? ''}`);
}

/** Says why a program could not be started, and what to do about it. */
export function explainStartFailure(
  code: string | undefined,
  name: string,
  searchPath: string | undefined,
  cwd: string,
): string | undefined {
  switch (code) {
    case 'EMFILE':
    case 'ENFILE':
      return (
        'too many open files (a process takes five). ' +
        'Raise the limit with `ulimit -n`, or launch fewer processes at once'
      );
    case 'EAGAIN':
    case 'ENOMEM':
      return (
        'the system refused to create another process. ' +
        'Raise the limit with `ulimit -u`, free memory, or launch fewer processes at once'
      );
    case 'E2BIG':
      return 'its arguments and environment are longer than the system allows. Pass large values in a file';
    case 'ENOENT':
    case 'ENOTDIR':
    case 'EACCES':
      return explainDirectory(cwd) ?? explainProgram(name, searchPath ?? SYSTEM_PATH, cwd);
    default:
      return undefined;
  }
}

function explainDirectory(cwd: string): string | undefined {
  if (!existsSync(cwd)) return `its cwd ${cwd} does not exist. Create the directory, or correct \`cwd\``;
  if (!statSync(cwd).isDirectory()) return `its cwd ${cwd} is not a directory. Correct \`cwd\``;
  try {
    accessSync(cwd, constants.X_OK);
    return undefined;
  } catch {
    return `its cwd ${cwd} cannot be entered. Check its permissions`;
  }
}

function explainAbsence(name: string, searchPath: string, cwd: string): string {
  const hint = /\s/.test(name) ? ' Give each argument as its own item of `cmd`, or set `shell: true`.' : '';
  if (name.includes('/')) {
    return `command not found: ${resolve(cwd, name)}.${hint} Check the path, and that the program has been built`;
  }
  return `command not found: ${name}.${hint} Install it, or add its folder to PATH (${searchPath})`;
}

function explainProgram(name: string, searchPath: string, cwd: string): string {
  const path = findExecutable(name, searchPath, cwd) ?? candidates(name, searchPath, cwd).find(existsSync);
  if (path === undefined) return explainAbsence(name, searchPath, cwd);
  if (statSync(path).isDirectory()) return `${path} is a directory. Name the program inside it`;
  if (!isExecutable(path)) return `${path} is not executable. Run \`chmod +x\` on it`;
  const interpreter = /^#!\s*([^ \t\n]+)/.exec(readStart(path))?.[1];
  if (interpreter?.endsWith('\r')) {
    return `${path} has Windows line ends, which break its #! line. Save it with LF line ends`;
  }
  const named = interpreter ? `, ${interpreter},` : '';
  return `the interpreter of ${path}${named} cannot be run. Install it, or rebuild the program`;
}

export function readStart(path: string): string {
  const fd = openSync(path, 'r');
  const buffer = Buffer.alloc(256);
  const length = readSync(fd, buffer);
  closeSync(fd);
  return buffer.toString('utf8', 0, length);
}
