import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project.js';
import { needsRos } from '../support/requirements.js';
import { needsBrowser } from '../report/html-browser.js';
import { useLivePage } from '../watch/live-page.js';
import { pythonTest, STAYS } from './support.js';

const openUi = useLivePage();

test(
  'a Python launch is held from the start, and runs again when a helper changes',
  { ...needsBrowser(), ...needsRos() },
  async (t) => {
    const project = new Project({
      'limits.py': 'SPEED = 1',
      'test_a.py': pythonTest(`
from limits import SPEED
${STAYS}
class A(TestCase):
    def test_speed(self):
        open('ran', 'w').close()
        self.assertEqual(SPEED, 1)`),
    });
    const { session, page, click, says } = await openUi(t, project, { args: ['test_a.py'] });
    await click('From the start');
    await click('Run all');
    await says('Held before');
    await page.locator('.held-view .subject', { hasText: 'stays' }).waitFor();
    assert.ok(!project.has('ran'));
    await click('Release');
    await session.expect(['test_a.py'], '1 passed');

    await click('After a failure');
    project.write('limits.py', 'SPEED = 2');
    await says('Held after');
    await click('Release');
    await session.expect(['test_a.py'], '1 failed');
    await session.quit(1);
  },
);
