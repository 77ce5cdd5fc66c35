import assert from 'node:assert/strict';
import { test } from 'node:test';
import { nextTurn } from '../../src/process/clock.js';
import { Connection } from '../../src/ros/test-node/network/connection.js';
import { Ping } from '../../src/ros/test-node/network/ping.js';
import { until } from '../support/project.js';

/** A ping of a node that replies only when the test says so. */
function setUp(t) {
  const replies = [];
  const client = {
    isOpen: true,
    available: () => true,
    call: () => new Promise((resolve) => replies.push(resolve)),
    close: () => (client.isOpen = false),
  };
  const connection = new Connection({ client: () => client, onActivity() {}, close() {} }, () => {});
  t.after(() => connection.close());
  const reply = (index) => {
    replies[index]({});
    return nextTurn();
  };
  return { ping: new Ping(connection, '/robot'), client, replies, reply };
}

test('a ping that is owed nothing closes its client at once', async (t) => {
  const { ping, client, reply } = setUp(t);
  assert.equal(ping.answered(), false);
  await reply(0);
  assert.equal(ping.answered(), true);
  ping.close();
  assert.equal(client.isOpen, false);
});

test('a ping keeps its client until the request that it sent again is answered too', async (t) => {
  const { ping, client, replies, reply } = setUp(t);
  await until(() => !ping.answered() && replies.length === 2);
  await reply(0);
  assert.equal(ping.answered(), true);
  ping.close();
  assert.equal(client.isOpen, true);
  await reply(1);
  await until(() => !client.isOpen);
});

test('a ping does not keep its client for ever for a node that never answers', async (t) => {
  const { ping, client } = setUp(t);
  ping.answered();
  ping.close();
  assert.equal(client.isOpen, true);
  const uptime = process.uptime.bind(process);
  t.mock.method(process, 'uptime', () => uptime() + 60);
  await until(() => !client.isOpen);
});

test('an answer to a request that was forgotten does not count', async (t) => {
  const { ping, reply } = setUp(t);
  ping.answered();
  ping.forget();
  assert.equal(ping.answered(), false);
  await reply(0);
  assert.equal(ping.answered(), false);
  await reply(1);
  assert.equal(ping.answered(), true);
});
