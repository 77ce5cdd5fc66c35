import {
  checkValue,
  FUNCTION,
  isPlainObject,
  OBJECT,
  SECONDS,
  snapshot,
  STRING,
} from '../../../launch/input/options.js';
import { pythonText } from '../../../launch/input/typed-values.js';
import { Action, type ActionOptions, type Entities, type EntitiesCallback } from '../../../launch/model/action.js';
import type { LaunchContext, Substitutable } from '../../../launch/model/contract.js';
import { checkText, describeText, Substitution } from '../../../launch/model/substitution.js';
import type { Message } from '../../messages/definition.js';
import { SubstitutedText } from '../../messages/encoder.js';
import { withTypeOf, type TypedName } from '../../messages/typed-names.js';
import type { ForService } from '../../messages/typed-options.js';
import type { Received, Sent, ServicePart, Untyped } from '../../messages/typing.js';
import type { Node } from '../../nodes/node.js';
import { describeNode, NODE, performNodeName } from '../../nodes/node-names.js';
import { resolveNamespace } from '../../nodes/scoped-settings.js';
import { evaluateForRunningNode, type ParameterMap } from '../../parameters/parameter-values.js';
import { absoluteName } from '../../workspace/names.js';
import { RemoteParameters } from '../network/parameters.js';
import { beforeTests } from './launch-work.js';

/** Options of `SetNodeParameters`. */
export interface RequestOptions extends ActionOptions {
  /** Seconds. By default, the description's `readyTimeout`. */
  readonly timeout?: number;
}

/** Options of `CallService`. */
export interface CallServiceOptions<Response = Untyped> extends RequestOptions {
  /** By default it is found from the graph. */
  readonly type?: string;
  /** Gets the response. It may throw to fail the launch, or return actions. */
  onResponse?(response: Response, context: LaunchContext): Entities | Promise<Entities>;
}

async function performFields(value: unknown, context: LaunchContext): Promise<unknown> {
  if (value instanceof Substitution) return new SubstitutedText(await context.perform(value));
  if (!Array.isArray(value) && !isPlainObject(value)) return value;
  const entries: [string, unknown][] = [];
  for (const [name, item] of Object.entries(value)) entries.push([name, await performFields(item, context)]);
  return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

/** Waits for a service and calls it. Tests wait for the response. Fields of the request may be substitutions. */
export class CallService<Type extends string = string> extends Action<CallServiceOptions> {
  readonly #name: Substitutable;
  readonly #request: unknown;

  constructor(
    name: Substitutable | TypedName<'service', Type>,
    request?: Sent<ServicePart<Type, 'Request'>, Message, Substitution>,
    options?: ForService<CallServiceOptions<Received<ServicePart<Type, 'Response'>>>, Type>,
  ) {
    super(withTypeOf<CallServiceOptions>(name, options), { type: STRING, timeout: SECONDS, onResponse: FUNCTION });
    this.#name = checkText(this, 'the name', name);
    this.#request = snapshot(checkValue('CallService', 'the request', request === undefined ? {} : request, OBJECT));
  }

  override describe(): string {
    return describeText(this.#name);
  }

  override children(): readonly (Entities | EntitiesCallback)[] {
    return [this.options.onResponse];
  }

  async execute(context: LaunchContext): Promise<void> {
    const { type, timeout, onResponse } = this.options;
    const name = absoluteName(await context.perform(this.#name), 'service', resolveNamespace(undefined, context));
    context.execution.summary = name;
    const request = await performFields(this.#request, context);
    beforeTests(
      context,
      `the call of ${name}`,
      async (caller, deadline) => {
        const response = await caller.call(name, request, deadline(), { type });
        return onResponse?.(response, context);
      },
      timeout,
    );
  }
}

/**
 * Sets parameters of a running node, given by its action or its full name. Tests wait for it, and a refusal fails
 * the launch.
 */
export class SetNodeParameters extends Action<RequestOptions> {
  readonly #node: Node | Substitutable;
  readonly #parameters: ParameterMap;

  constructor(node: Node | Substitutable, parameters: ParameterMap, options?: RequestOptions) {
    super(options, { timeout: SECONDS });
    this.#node = snapshot(checkValue('SetNodeParameters', 'the node', node, NODE));
    this.#parameters = snapshot(checkValue('SetNodeParameters', 'the parameters', parameters, OBJECT));
  }

  override describe(): string {
    return describeNode(this.#node);
  }

  async execute(context: LaunchContext): Promise<void> {
    const node = await performNodeName(this.#node, context);
    const values = await evaluateForRunningNode(this.#parameters, context);
    const settings = values.map(([name, value]) => `${name} = ${pythonText(value)}`);
    context.execution.summary = `${node}: ${settings.join(', ')}`;
    beforeTests(
      context,
      `the setting of parameters of ${node}`,
      (caller, deadline) => new RemoteParameters(caller, node, deadline()).set(values),
      this.options.timeout,
    );
  }
}
