// Runs real CMake, CTest and colcon on a project in a temporary folder.
import assert from 'node:assert/strict';
import { execFile, spawnSync } from 'node:child_process';
import { Project, ROOT } from '../support/project.js';
import { needs, onPath } from '../support/requirements.js';

export const CMAKE_DIR = `${ROOT}/cmake`;

/** colcon and ament need the system's Python, which a version manager's shims would hide. */
const PATH = process.env.PATH.split(':')
  .filter((folder) => !folder.includes('pyenv'))
  .join(':');

export const needsCmake = () => needs('COLCON', onPath('cmake') && onPath('make'), 'cmake or make is not installed');
/** Asks CMake, since ament may come from a sourced ROS or from the system's packages. */
function findsAment() {
  const project = new Project({ 'CMakeLists.txt': cmakeLists('', ['ament_cmake', 'ament_cmake_test']) });
  const options = { cwd: project.dir, env: { ...process.env, PATH } };
  return spawnSync('cmake', ['-S', '.', '-B', 'build'], options).status === 0;
}

export const needsAment = () => needs('COLCON', findsAment(), 'CMake finds no ament_cmake');
export const needsColcon = () => ({ ...needsAment(), ...needs('COLCON', onPath('colcon'), 'colcon is not installed') });

export class CmakeProject extends Project {
  /** Checks the exit code, unless `expected` is 'fails', and gives both streams as one text. */
  async exec(expected, [program, ...args], env = {}) {
    const inherited = {
      ...process.env,
      PATH,
      NODE_TEST_CONTEXT: undefined,
      GITHUB_ACTIONS: undefined,
      FORCE_COLOR: undefined,
    };
    const options = {
      cwd: this.dir,
      env: { ...inherited, XDG_CACHE_HOME: this.path('.cache'), SPEC_RUN_ID: this.dir, ...env },
    };
    const { code, output } = await new Promise((resolve) => {
      execFile(program, args, options, (error, stdout, stderr) =>
        resolve({ code: error?.code ?? error?.signal ?? 0, output: stdout + stderr }),
      );
    });
    assert.ok(
      expected === 'fails' ? code > 0 : code === expected,
      `${program} ${args.join(' ')} gave ${code}:\n${output}`,
    );
    return output;
  }

  /** CMake wraps its messages, so white space is flattened. */
  async configure(expected = 0, ...flags) {
    const output = await this.exec(expected, [
      'cmake',
      '-S',
      '.',
      '-B',
      'build',
      '-Werror=dev',
      `-Dlaunchtest_DIR=${CMAKE_DIR}`,
      ...flags,
    ]);
    return output.replace(/\s+/g, ' ');
  }

  ctest(expected, ...flags) {
    return this.exec(expected, ['ctest', '--test-dir', 'build', '--output-on-failure', ...flags]);
  }

  /** Each test's command and properties, as CTest has them. */
  async tests() {
    const { tests } = JSON.parse(await this.ctest(0, '--show-only=json-v1'));
    return Object.fromEntries(
      tests.map(({ name, command, properties }) => [
        name,
        { command, ...Object.fromEntries(properties.map((each) => [each.name, each.value])) },
      ]),
    );
  }
}

export function cmakeLists(body, packages = ['launchtest'], languages = 'NONE') {
  return `cmake_minimum_required(VERSION 3.10)\nproject(demo ${languages})\n${packages.map((name) => `find_package(${name} REQUIRED)\n`).join('')}${body}\n`;
}
