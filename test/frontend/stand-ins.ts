// A workspace of stand-in programs, each of which prints how it was started.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { Project } from '../support/project.js';

const STAND_IN = `#!/bin/sh
printf '%s\\0' "$(pwd)" "$(env | grep -E '^(LT_|FROM_PREFIX)' | sort)" "$0"
for word; do
  case $word in */launch_params_*) printf 'generated:'; cat "$word"; printf '\\0';; *) printf '%s\\0' "$word";; esac
done
`;

export const FILES = join(import.meta.dirname, 'files');

/** A project with the sample launch files, the program `stand-in`, and the package `robot` with its `driver`. */
export function workspace(files = {}) {
  const project = new Project({
    'bin/stand-in': STAND_IN,
    'install/lib/robot/driver': STAND_IN,
    'install/share/robot/package.xml': '',
    'install/share/ament_index/resource_index/packages/robot': '',
    ...files,
  });
  cpSync(FILES, project.dir, { recursive: true });
  const env = {
    PATH: `${project.path('bin')}:${process.env.PATH}`,
    AMENT_PREFIX_PATH: [project.path('install'), process.env.AMENT_PREFIX_PATH].filter(Boolean).join(':'),
  };
  return { project, env };
}

/** Spells a generated parameter file so that the type of each value shows. */
function spellParameters(text) {
  const spell = (value) =>
    Array.isArray(value)
      ? `[${value.map(spell).join(', ')}]`
      : `${{ bigint: 'int', number: 'float' }[typeof value] ?? typeof value} ${value}`;
  const files = Object.entries(parse(text.replaceAll('!!python/tuple', ''), { intAsBigInt: true }));
  return files
    .flatMap(([node, { ros__parameters: values }]) =>
      Object.entries(values).map(([name, value]) => `${node} ${name}: ${spell(value)}`),
    )
    .join('; ');
}

/** Reads what a stand-in printed: its words, then its directory and variables where they are not the usual. */
export function readStart(output, dir) {
  const [cwd, env, ...words] = output.replaceAll(dir, '.').split('\0').slice(0, -1);
  const spelled = words.map((word) =>
    word.startsWith('generated:') ? spellParameters(word.slice('generated:'.length)) : word,
  );
  return [
    ...spelled,
    ...(cwd === '.' ? [] : [`(in ${cwd})`]),
    ...env
      .split('\n')
      .filter(Boolean)
      .map((variable) => `(${variable})`),
  ];
}

/** Launches `actions`, waits until every process has ended, and gives how each was started. */
export async function starts(actions, { files = {}, args = [], env: extra = {} } = {}) {
  const { project, env } = workspace(files);
  project.write(
    'a.test.ts',
    `import { readFileSync, writeFileSync } from 'node:fs';
    export const generateTestDescription = () => new LaunchDescription([${actions}]);
    export const running = activeSuite((test) => test('ends', async ({ procInfo }) => {
      for (const { name } of procInfo) await procInfo.assertWaitForShutdown(name);
      writeFileSync('outputs.json', JSON.stringify([...procInfo].map(({ logFile }) => readFileSync(logFile, 'utf8'))));
    }));`,
  );
  await project.run(0, args, { env: { ...env, ...extra } });
  return JSON.parse(project.read('outputs.json')).map((output) => readStart(output, project.dir));
}

function flatten(nodes) {
  return nodes.flatMap((node) => [node, ...flatten(node.children)]);
}

/** Every action that `--print-launch` shows for the first of `files`. */
export async function plan(files, args = [], extra = {}) {
  const { project, env } = workspace(files);
  const run = await project.run(0, ['--print-launch', '--json', Object.keys(files)[0], ...args], {
    env: { ...env, ...extra },
    report: false,
  });
  const actions = flatten(JSON.parse(run.stdout.replaceAll(project.dir, '.')).files[0].launches[0].actions);
  return { actions, commands: actions.flatMap(({ details }) => details?.cmd?.join('|') ?? []), stderr: run.stderr };
}

/** What `--print-launch` says of the first of `files`, which must be refused. */
export async function refusal(files, args = []) {
  const { project, env } = workspace(files);
  const run = await project.start(['--print-launch', Object.keys(files)[0], ...args], { env, report: false }).finish();
  if (![1, 2].includes(run.code)) throw new Error(`Exit code ${run.code}:\n${run.stdout}${run.stderr}`);
  return run.stderr;
}
