import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project, testFile } from '../support/project.js';
import { workspaceFiles } from '../support/workspace.js';
import { openEditor } from './editor.js';
import { WORKSPACE } from './workspace.js';

const DECLARATIONS = '.launchtest-types/ros.d.ts';
const sourced = (project) => ({ AMENT_PREFIX_PATH: project.path('install') });
const writeTypes = (project, code = 0, options = {}) =>
  project.run(code, ['--types'], { env: sourced(project), report: false, ...options });

test('running it again follows the workspace, but not a shell without ROS', async () => {
  const project = new Project(WORKSPACE);
  const first = await writeTypes(project);
  assert.match(first.stdout, /messages: 10, services: 1, actions: 1\)\.\nWrote tsconfig.json/);
  assert.doesNotMatch(project.read(DECLARATIONS), /_Event/);
  const edited = project.read('tsconfig.json').replace('"strict": true', '"strict": false');
  project.write('tsconfig.json', edited);
  project.write('install/share/bot/msg/Text.idl', 'struct Text { string words; };');
  project.write('install/share/bot/msg/Odd.idl', 'struct Odd { long grid[2][2]; };');

  const second = await writeTypes(project);
  assert.match(second.stdout, /bot\/msg\/Odd is left out.*grid is a list of lists/);
  assert.doesNotMatch(second.stdout, /tsconfig/);
  assert.equal(project.read('tsconfig.json'), edited);

  const third = await writeTypes(project, 0, { env: { AMENT_PREFIX_PATH: undefined } });
  assert.match(third.stdout, /keep the types that they had/);
  assert.match(project.read(DECLARATIONS), /words: "string"/);
});

test("a tsconfig.json of the user's stays, also one above, and what it is told to add works", async () => {
  const options = { strict: true, skipLibCheck: true, module: 'NodeNext', lib: ['ES2023'] };
  const own = JSON.stringify({ compilerOptions: options });
  const project = new Project({
    ...WORKSPACE,
    'tsconfig.json': own,
    'pkg/a.mts': "import type { MessageOf } from 'launchtest';\nexport type A = MessageOf<'bot/msg/Text'>['dta'];",
  });
  const inPackage = { cwd: project.path('pkg') };
  const { stdout } = await writeTypes(project, 0, inPackage);
  assert.deepEqual([project.read('tsconfig.json'), project.has('pkg/tsconfig.json')], [own, false]);

  const advised = (name) => JSON.parse(new RegExp(`"${name}": (\\[.*\\])`).exec(stdout)[1]);
  const compilerOptions = { ...options, typeRoots: advised('typeRoots') };
  project.write('tsconfig.json', JSON.stringify({ compilerOptions, include: advised('include') }));
  const errors = openEditor(project).errors('pkg/a.mts');
  assert.deepEqual(
    errors.map(({ text }) => /Property 'dta' does not exist/.test(text)),
    [true],
  );
  assert.doesNotMatch((await writeTypes(project, 0, inPackage)).stdout, /Add:/);
});

test("a file of the user's in its folder stays, and nothing is written", async () => {
  const project = new Project({ ...WORKSPACE, [DECLARATIONS]: '// mine' });
  assert.match((await writeTypes(project, 2)).stderr, /ros.d.ts was not written by launchtest/);
  assert.deepEqual([project.read(DECLARATIONS), project.has('.launchtest-types/launchtest')], ['// mine', false]);
  assert.match((await project.run(2, ['--types', 'pkg'])).stderr, /--types takes no path/);
});

test('tests run beside what it wrote, and read constants without a test node', async () => {
  const project = new Project({
    ...WORKSPACE,
    ...workspaceFiles('install', { 'other/srv/Plain': 'struct Plain_Request { long a; };' }),
    'a.test.ts': testFile(
      '',
      `test('constants', ({ ros }) => {
        const scan = ros.constants('bot/Scan');
        expect(scan).toEqual({ OK: 0, DIRTY: 1, FRAME: 'laser', ALL: 2n ** 64n - 1n, FEW: 3, STEP: 0.1 });
        expect(ros.constants('bot/srv/Add_Response').OVERFLOW).toBe(-1);
        expect(ros.constants('bot/action/Drive_Result').BLOCKED).toBe(2);
        expect(() => scan.DIRTI).toThrow(/bot.msg.Scan has no constant DIRTI.*DIRTY/);
        expect(() => (scan.OK = 1)).toThrow(TypeError);
        expect(() => ros.constants('bot/action/Drive')).toThrow('Give bot/action/Drive_Result.');
        expect(() => ros.constants('other/srv/Plain')).toThrow('None of them has any.');
        expect(() => ros.constants('bot/msg/Scn')).toThrow(/is not installed.*Scan/);
        expect(() => ros.constants()).toThrow('the type');
      });`,
    ),
  });
  await writeTypes(project);
  assert.deepEqual((await project.run(0, [], { env: sourced(project) })).statuses, { constants: 'passed' });
});
