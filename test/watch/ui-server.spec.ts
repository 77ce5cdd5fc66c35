import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { Project, testFile, until } from '../support/project.js';
import { startUi } from './live-page.js';
import { TRIVIAL, waitsFor } from './watching.js';

/** Always connects to the server that the test started, whatever the headers say. */
async function ask({ port, search }, path, { query = search, headers = {}, body } = {}) {
  const method = body === undefined ? 'GET' : 'POST';
  const sent = request({ host: '127.0.0.1', port, path: path + query, method, headers, agent: false });
  const [response] = await once(sent.end(typeof body === 'object' ? JSON.stringify(body) : body), 'response');
  return { status: response.statusCode, headers: response.headers, text: await text(response) };
}

const stateOf = async (address) => JSON.parse((await ask(address, '/state', { body: [] })).text).state;
const untilIdle = (address) => until(async () => (await stateOf(address)).activity === 'idle');

const ROUTES = [['/'], ['/news'], ['/state', []], ['/command', { type: 'run-all' }], ['/held', { kind: 'survey' }]];

test('it listens on 127.0.0.1 alone, with a port and a token for each session', async (t) => {
  const project = new Project({ 'a.test.ts': TRIVIAL });
  const sessions = [await startUi(t, project), await startUi(t, project)];
  const [first, second] = sessions.map(({ address }) => address);
  assert.match(first.href, /^http:\/\/127\.0\.0\.1:\d+\/\?token=[\w-]{32}$/);
  assert.notEqual(first.port, second.port);
  assert.equal((await ask(first, '/', { query: second.search })).status, 403);

  const port = Number(first.port).toString(16).toUpperCase().padStart(4, '0');
  const listening = new RegExp(`(\\w+):${port} 0+:0000 0A`, 'g');
  const addresses = [...readFileSync('/proc/net/tcp', 'utf8').matchAll(listening)].map(([, address]) => address);
  assert.deepEqual(addresses, ['0100007F']);
  for (const session of sessions) await session.quit();
});

test('every route refuses a request without the token, or from another origin or host name', async (t) => {
  const session = await startUi(t, new Project({ 'a.test.ts': TRIVIAL }));
  const { address } = session;
  const refused = [
    [{ query: '' }, /token/],
    [{ query: '?token=' }, /token/],
    [{ query: address.search.slice(0, -1) }, /token/],
    [{ query: `?token=${'%C3%A9'.repeat(32)}` }, /token/],
    [{ headers: { origin: 'http://other.invalid' } }, /own page/],
    [{ headers: { origin: 'null' } }, /own page/],
    [{ headers: { origin: `${address.origin}0` } }, /own page/],
    [{ headers: { 'sec-fetch-site': 'same-site' } }, /own page/],
    [{ headers: { host: `other.invalid:${address.port}` } }, /answers only as 127\.0\.0\.1/],
    [{ headers: { host: 'other.invalid', origin: 'http://other.invalid' } }, /answers only as/],
  ];
  for (const [path, body] of ROUTES) {
    for (const [options, message] of refused) {
      const reply = await ask(address, path, { ...options, body });
      assert.equal(reply.status, 403, `${path} ${JSON.stringify(options)}`);
      assert.match(reply.text, message);
    }
  }
  await untilIdle(address);
  assert.deepEqual(session.all(), []);

  const page = await ask(address, '/', { headers: { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'document' } });
  assert.equal(page.status, 200);
  assert.equal(page.headers['content-security-policy'], "frame-ancestors 'none'");
  await ask(address, '/command', { body: { type: 'run-all' }, headers: { origin: address.origin } });
  await session.expect(['a.test.ts']);
  await session.quit();
});

test('no path leads to a file, and only listed tests can be run', async (t) => {
  const project = new Project({ 'tests/a.test.ts': TRIVIAL, 'other.test.ts': TRIVIAL, 'note.txt': 'private' });
  const session = await startUi(t, project, ['tests']);
  const { address } = session;
  const note = project.path('note.txt');
  for (const path of ['/note.txt', '/tests/a.test.ts', note, '/tests/../note.txt', '/tests/%2e%2e/note.txt']) {
    assert.equal((await ask(address, path)).status, 404, path);
  }
  await untilIdle(address);
  const [{ id }] = (await stateOf(address)).files;
  const wrong = [
    [{ type: 'run', picks: [{ file: project.path('other.test.ts') }] }, 404, /no longer among the tests/],
    [{ type: 'run', picks: [{ file: id, tests: ['running::passes'] }] }, 404, /no longer among the tests/],
    [{ type: 'run', picks: [null] }, 400, /`picks` must/],
    [{ type: 'set-holding', holding: 'always' }, 400, /never, failure, start/],
    [{ type: 'constructor' }, 400, /no such command/],
    ['null', 400, /no such command/],
    ['{', 400, /not JSON/],
    [' '.repeat(5_000_000), 413, /bytes at most/],
  ];
  for (const [body, status, message] of wrong) {
    const reply = await ask(address, '/command', { body });
    assert.equal(reply.status, status);
    assert.match(reply.text, message);
  }
  assert.match((await ask(address, '/held', { body: { kind: 'survey' } })).text, /No launch is being held/);
  assert.deepEqual(session.all(), []);
  await session.quit();
});

/** Sends a request, and never reads the answer. */
function stall(t, { port, host, search }, method, path, rest = '\r\n') {
  const socket = connect(port, '127.0.0.1').on('error', () => {});
  socket.pause().write(`${method} ${path}${search} HTTP/1.1\r\nHost: ${host}\r\n${rest}`);
  t.after(() => socket.destroy());
  return socket;
}

test('pages that read nothing stall neither a noisy test nor Ctrl-C', async (t) => {
  const project = new Project({
    'a.test.ts': testFile(
      "sh('seq 300000; echo done; exec sleep 100')",
      "test('is noisy', ({ procOutput }) => procOutput.assertWaitFor('done')); test('hangs', () => new Promise(() => {}));",
    ),
  });
  const session = await startUi(t, project, ['--watch']);
  const { address, run } = session;
  stall(t, address, 'GET', '/news');
  stall(t, address, 'POST', '/command', 'Content-Length: 100\r\n\r\n{');
  await until(() => {
    stall(t, address, 'POST', '/state', 'Content-Length: 2\r\n\r\n[]');
    return run.stdout.includes('✓ running › is noisy');
  });
  run.child.kill('SIGINT');
  await run.finish(130);
});

test('a page that opens late is sent every long log in part, and each only once', async (t) => {
  const noisy = waitsFor("sh('seq 400000; echo the end')", 'the end');
  const files = ['a.test.ts', 'b.test.ts', 'c.test.ts'];
  const session = await startUi(t, new Project(Object.fromEntries(files.map((file) => [file, noisy]))), ['--watch']);
  await session.expect(files);
  const update = async (known) => JSON.parse((await ask(session.address, '/state', { body: known })).text).parts;
  const processOf = ({ file }) => file.launches[0].processes[0];
  const parts = await until(async () => {
    const all = await update([]);
    const ends = Object.values(all).filter((part) => processOf(part).log.at(-1)[2].endsWith('the end'));
    return ends.length === files.length && all;
  });
  for (const part of Object.values(parts)) assert.match(part.file.launches[0].omissions[0], /Full log: .*sh-1\.log/);
  assert.deepEqual(await update(Object.keys(parts)), {});
  await session.quit();
});

test('a hold that a page chose ends when no page is left', async (t) => {
  const session = await startUi(t, new Project({ 'a.test.ts': TRIVIAL }));
  const { address } = session;
  const page = stall(t, address, 'GET', '/news');
  await ask(address, '/command', { body: { type: 'set-holding', holding: 'start' } });
  await ask(address, '/command', { body: { type: 'run-all' } });
  await session.run.waitForOutput('being held');
  page.destroy();
  await session.expect(['a.test.ts']);
  await until(async () => (await stateOf(address)).holding === 'never');
  await session.quit();
});
