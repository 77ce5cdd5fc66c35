import assert from 'node:assert/strict';
import { defineList } from '../../src/ros/messages/lazy-lists.js';
import { stripAnsi } from '../../src/process/plain-text.js';

export function errorOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  assert.fail(`It did not fail: ${action}`);
}

export const failureOf = (action) => stripAnsi(errorOf(action).message);

/** A matcher's failure, without its first line. */
export const linesOf = (action) => failureOf(action).split('\n').slice(2);

/** A message whose `data` is as a received message has it. */
export function received(data, fields = {}) {
  defineList(fields, 'data', data);
  return fields;
}

export const changed = (list, changes) => Object.assign(list.slice(), changes);
