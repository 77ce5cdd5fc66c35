import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, test } from 'node:test';
import { Project } from '../support/project.js';
import { openEditor } from './editor.js';
import { WORKSPACE } from './workspace.js';

const source = (name) => readFileSync(join(import.meta.dirname, name), 'utf8');

const UNFINISHED = `import { typedTopic, type RosHandle } from 'launchtest';
  declare const ros: RosHandle;
  const cmdVel = typedTopic('/cmd_vel', 'bot/msg/Twist');
  typedTopic('/declared', '');
  ros.watch('/topic', { type: '' });
  ros.callService('/service', {}, { type: '' });
  ros.sendActionGoal('/action', {}, { type: '' });
  ros.constants('');
  ros.publish('/written', {  }, { type: 'bot/msg/Twist' });
  ros.publish(cmdVel, { angular: {  } });
  ros.assertMessagePublished(cmdVel, { matching: { linear: {  } } });
  (await ros.assertMessagePublished(cmdVel)).linear;
  ros.constants('bot/msg/Scan').STEP;`;

async function projectWith(workspace) {
  const project = new Project({
    ...workspace,
    'test/correct.ts': source('correct.ts'),
    'test/mistakes.ts': source('mistakes.ts'),
    'test/unfinished.ts': UNFINISHED,
    'test/other-file.ts': `import { typedTopic, type RosHandle } from 'launchtest';
      export const say = (ros: RosHandle) => ros.publish(typedTopic('/cmd_vel', 'bot/msg/Text'), { data: 'a' });`,
  });
  await project.run(0, ['--types'], { env: { AMENT_PREFIX_PATH: project.path('install') }, report: false });
  return project;
}

let editor;
before(async () => {
  editor = openEditor(await projectWith(WORKSPACE));
});

test('correct tests compile, though two files give one topic different types', () => {
  assert.deepEqual([...editor.errors('test/correct.ts'), ...editor.errors('test/other-file.ts')], []);
});

test('they compile without declarations too', async () => {
  assert.deepEqual(openEditor(await projectWith({})).errors('test/correct.ts'), []);
});

test('each planted mistake is refused, for its own reason', () => {
  const errors = editor.errors('test/mistakes.ts');
  const lines = source('mistakes.ts').split('\n');
  const wrong = lines.flatMap((line, index) => {
    const reason = /; \/\/ (.*)/.exec(line)?.[1];
    const found = errors.filter((error) => error.line === index + 1).map(({ text }) => text);
    const isRight = reason ? found.some((text) => text.includes(reason)) : found.length === 0;
    return isRight ? [] : [{ line, found }];
  });
  assert.deepEqual(wrong, []);
  assert.ok(errors.length > 40);
});

test('the editor completes types, fields and constants, and shows their comments', () => {
  const offered = (text) => editor.completions('test/unfinished.ts', text).sort();
  const messages = Object.keys(WORKSPACE).flatMap((path) => /share\/(\w+\/msg\/\w+)\.idl/.exec(path)?.[1] ?? []);
  assert.deepEqual(offered("'/declared', '"), messages.sort());
  assert.deepEqual(offered("'/topic', { type: '"), messages);
  assert.deepEqual(offered("'/service', {}, { type: '"), ['bot/srv/Add']);
  assert.deepEqual(offered("'/action', {}, { type: '"), ['bot/action/Drive']);
  assert.deepEqual(offered("constants('"), ['bot/action/Drive_Result', 'bot/msg/Scan', 'bot/srv/Add_Response']);
  assert.deepEqual(offered("'/written', { "), ['angular', 'linear']);
  assert.deepEqual(offered('{ angular: { '), ['x', 'y']);
  assert.deepEqual(offered('matching: { linear: { '), ['asymmetricMatch', 'x', 'y']);
  assert.deepEqual(offered('(cmdVel)).'), ['angular', 'linear']);
  assert.deepEqual(offered("Scan')."), ['ALL', 'DIRTY', 'FEW', 'FRAME', 'OK', 'STEP']);
  assert.equal(editor.tooltip('test/unfinished.ts', ').line'), 'Ahead *\\/ or back [m/s]\n\n`bot/msg/Vector`');
  assert.equal(editor.tooltip('test/unfinished.ts', ').ST'), '`0.1`');
});
