// Runs the system's pytest, with the plugin found as a sourced workspace would give it.
// To try another pytest, put it on PYTHONPATH.
import { execFileSync, spawnSync } from 'node:child_process';
import { CmakeProject } from '../cmake/cmake-project.js';
import { readReport } from '../support/junit.js';
import { BIN } from '../support/project.js';
import { needs } from '../support/requirements.js';

export const PYTHON = '/usr/bin/python3';
const pluginDir = execFileSync(process.execPath, [BIN, '--pytest-dir'], { encoding: 'utf8' }).trim();
export const WITH_PLUGIN = { PYTHONPATH: [pluginDir, process.env.PYTHONPATH].filter(Boolean).join(':') };

export const needsModules = (...names) =>
  needs('TOOLS', spawnSync(PYTHON, ['-c', `import ${names}`]).status === 0, `${PYTHON} lacks ${names.join(' or ')}`);

export class PytestProject extends CmakeProject {
  async pytest(expected, ...words) {
    const command = [PYTHON, '-m', 'pytest', '--junit-xml=results/pytest.xml', ...words];
    const output = await this.exec(expected, command, WITH_PLUGIN);
    const { cases } = readReport(this.path('results/pytest.xml'));
    const statuses = Object.fromEntries(cases.map(({ name, status }) => [name, status]));
    return { output, cases, statuses, case: (name) => cases.find((each) => each.name === name) };
  }
}
