import { AssertionFailure } from '../../../launch/input/errors.js';
import { typeOf, type TypedScalar, type TypedValue } from '../../../launch/input/typed-values.js';
import { didYouMean } from '../../../text/nearest-name.js';
import type { Message } from '../../messages/definition.js';
import { showMessage } from '../../messages/matching.js';
import type { Caller } from './caller.js';
import type { Deadline } from './deadline.js';
import { explainNode } from './graph.js';

/** The field of rcl_interfaces/msg/ParameterValue for each of its types, in the order of their numbers. */
const FIELDS = [
  'not set',
  'bool_value',
  'integer_value',
  'double_value',
  'string_value',
  'byte_array_value',
  'bool_array_value',
  'integer_array_value',
  'double_array_value',
  'string_array_value',
];
const KINDS = { bool: 'bool', int: 'integer', float: 'double', str: 'string' };

type Value = Message & { readonly type: number };

/** An rcl_interfaces/msg/Parameter. Whole numbers and empty lists take the parameter's `present` type, if given. */
export function toParameter(name: string, value: TypedValue, present = 0): Message {
  const isList = typeof value === 'object';
  const items: readonly TypedScalar[] = isList ? value : [value];
  const own = items.length === 0 ? 'string' : KINDS[typeOf(items[0]!)];
  const [, declared, declaredList] = /^(\w+?)(_array)?_value$/.exec(FIELDS[present]!) ?? [];
  const declaredTakesIntegers = declared === 'double' || declared === 'byte';
  const convertible = items.length === 0 || (own === 'integer' && declaredTakesIntegers);
  const adapts = Boolean(declaredList) === isList && convertible;
  const kind = adapts ? declared! : own;
  const field = `${kind}${isList ? '_array' : ''}_value`;
  const converted = kind === 'double' ? items.map(Number) : items;
  return { name, value: { type: FIELDS.indexOf(field), [field]: isList ? converted : converted[0] } };
}

/** An integer is held as a bigint, whose `n` the user never wrote. */
function showValue(value: TypedValue): string {
  return showMessage(value).replace(/(?<=^[^']*\d)n/g, '');
}

/** The parameters of another node. */
export class RemoteParameters {
  constructor(
    private readonly caller: Caller,
    private readonly node: string,
    private readonly deadline: Deadline,
  ) {}

  /** By default, all. */
  async get(names?: readonly string[]): Promise<Record<string, unknown>> {
    const values: [string, unknown][] = [];
    for (const name of names ?? (await this.#names())) {
      const value = await this.#value(name);
      if (value?.type) values.push([name, value[FIELDS[value.type]!]]);
      else if (names) throw new AssertionFailure(this.#explainAbsent(name, await this.#names()));
    }
    return Object.fromEntries(values);
  }

  /** Fails with the node's reasons if it refuses any. */
  async set(values: readonly (readonly [string, TypedValue])[]): Promise<void> {
    const parameters: Message[] = [];
    for (const [name, value] of values) parameters.push(toParameter(name, value, (await this.#value(name))?.type));
    const { results } = await this.#call<{ results: { successful: boolean; reason: string }[] }>(
      'set_parameters',
      'SetParameters',
      { parameters },
    );
    const refused = values
      .map(([name, value], index) => ({ name, value, ...results[index] }))
      .filter(({ successful }) => !successful);
    if (refused.length === 0) return;
    const known = await this.#names();
    const lines = refused.map(({ name, value, reason }) => {
      const hint = known.includes(name) ? '' : didYouMean(name, known).replace(' ', '\n');
      return `${this.node} refused ${name} = ${showValue(value)}: ${reason || 'it gave no reason'}${hint}`;
    });
    throw new AssertionFailure(lines.join('\n'));
  }

  #explainAbsent(name: string, known: readonly string[]): string {
    if (known.includes(name)) return `The parameter '${name}' of ${this.node} has no value.`;
    const choices = known.slice(0, 30).join(', ');
    return `${this.node} has no parameter '${name}'.${didYouMean(name, known)}\nIts parameters are: ${choices}.`;
  }

  /** One at a time, because a node answers with nothing at all if one name is not declared. */
  async #value(name: string): Promise<Value | undefined> {
    const { values } = await this.#call<{ values: Value[] }>('get_parameters', 'GetParameters', { names: [name] });
    return values[0];
  }

  async #names(): Promise<string[]> {
    const { result } = await this.#call<{ result: { names: string[] } }>('list_parameters', 'ListParameters', {});
    return result.names;
  }

  #call<Response>(service: string, type: string, request: Message): Promise<Response> {
    const { caller, node } = this;
    const explain = (): string =>
      explainNode(caller.network, node) || `\n${node} is running, but has no parameter services.`;
    return caller.call(`${node}/${service}`, request, this.deadline, {
      type: `rcl_interfaces/srv/${type}`,
      harmless: service !== 'set_parameters',
      node,
      explain,
    });
  }
}
