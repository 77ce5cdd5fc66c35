import assert from 'node:assert/strict';
import { test } from 'node:test';
import { pythonTest, STAYS } from '../python-tests/support.js';
import { needsBrowser } from '../report/html-browser.js';
import { Project } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { useLivePage } from './live-page.js';
import { watch } from './watching.js';

const openUi = useLivePage();

test('a launch file is smoke-tested again when its program changes', async (t) => {
  const project = new Project({
    'a.launch.xml': '<launch><executable cmd="./driver"/></launch>',
    'b.launch.xml': '<launch><executable cmd="sleep 100"/></launch>',
    driver: '#!/bin/sh\nexit 3\n',
  });
  const session = watch(t, project, ['a.launch.xml', 'b.launch.xml', '--run-for', '0.5']);
  await session.expect(['a.launch.xml', 'b.launch.xml'], '1 passed, 1 failed');
  session.press('f');
  await session.expect(['a.launch.xml'], '1 failed');
  session.press('tb.launch\n');
  assert.match((await session.expect(['b.launch.xml'])).text, /Failing: a\.launch\.xml/);
  session.press('t\n');
  await session.expect(['a.launch.xml', 'b.launch.xml'], '1 passed, 1 failed');
  project.write('driver', '#!/bin/sh\nexec sleep 100\n');
  await session.expect(['a.launch.xml']);
  await session.quit();
});

const LIMITS = pythonTest(`
sys.path.insert(0, os.path.dirname(__file__))
from limits import SPEED
${STAYS}
class Drive(TestCase):
    def test_slow(self): self.assertLess(SPEED, 5)
    def test_moves(self): self.assertGreater(SPEED, 0)
`);

test('a launch_testing file runs again when a module of its own changes', needsRos(), async (t) => {
  const project = new Project({ 'test_a.py': LIMITS, 'limits.py': 'SPEED = 10' });
  const session = watch(t, project, ['test_a.py']);
  await session.expect(['test_a.py'], '1 passed, 1 failed');
  session.press('f');
  await session.expect(['test_a.py'], '1 failed, 1 deselected');
  project.write('limits.py', 'SPEED = 1');
  await session.expect(['test_a.py'], '2 passed');
  await session.quit();
});

test("a launch_testing file's test is picked and held in the page", { ...needsRos(), ...needsBrowser() }, async (t) => {
  const project = new Project({ 'test_a.py': LIMITS, 'limits.py': 'SPEED = 10' });
  const { session, click, says, lists } = await openUi(t, project, { args: ['test_a.py'] });
  await click('From the start');
  await click('Run Drive › test_slow');
  await says('Held before');
  await click('Release');
  await says('Held after');
  await lists('Drive › test_slow: failed', 'Drive › test_moves: not run yet');
  await click('Release');
  await session.expect(['test_a.py'], '1 failed, 1 deselected');
  await session.quit(1);
});
