import {
  ANYTHING,
  checkOptions,
  checkValue,
  FINITE,
  OBJECT,
  oneOf,
  required,
  STRING,
} from '../../launch/input/options.js';
import type { Schema } from '../../launch/input/options.js';
import type { HeldKind, HeldRequest } from '../../protocol/held.js';

const TEXT = required(STRING);
const NUMBER = required(FINITE);
const FORM = { type: TEXT, values: required(OBJECT) };

const SCHEMAS: Readonly<Record<HeldKind, Schema>> = {
  survey: {},
  form: { type: TEXT },
  'expect-node': { node: TEXT },
  echo: { topic: TEXT, after: NUMBER },
  'expect-message': { topic: TEXT, fields: required(OBJECT) },
  publish: { topic: TEXT, ...FORM },
  call: { service: TEXT, ...FORM },
  'send-goal': { action: TEXT, ...FORM },
  'follow-goal': { goal: NUMBER },
  'cancel-goal': { goal: NUMBER },
  parameters: { node: TEXT },
  'set-parameter': { node: TEXT, name: TEXT, value: required(ANYTHING) },
  restart: { process: TEXT },
};

/** A request comes from a page, and may be any JSON. */
export function checkRequest(given: unknown): HeldRequest {
  const { kind, ...fields } = checkValue('A held launch', 'the request', given, OBJECT) as { kind: HeldKind };
  checkValue('A held launch', 'the kind of request', kind, oneOf(...Object.keys(SCHEMAS)));
  checkOptions(`The request '${kind}'`, fields, SCHEMAS[kind]);
  return given as HeldRequest;
}
