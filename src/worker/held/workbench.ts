import type { Launch } from '../../launch/engine/launch.js';
import { messageOf } from '../../launch/input/errors.js';
import { selectByName } from '../../launch/processes/process-selector.js';
import { within } from '../../process/clock.js';
import { NOT_HELD, type HeldAnswer, type HeldReply, type HeldRequest } from '../../protocol/held.js';
import { abridge } from '../../ros/evidence/abridge.js';
import { fullTypeName } from '../../ros/messages/definition.js';
import { RosHandle } from '../../ros/test-node/fixture/ros-handle.js';
import { RosScope } from '../../ros/test-node/fixture/ros-scope.js';
import { endpointPresence } from '../../ros/test-node/network/presence.js';
import { installedTypes, rosNetwork } from '../../ros/test-node/network/ros-network.js';
import { LaunchHandle } from '../../testing/launch-handle.js';
import { Abandoned, Scope } from '../../testing/scope.js';
import { awaited, stepOf, stepWithOutcome } from './code.js';
import { Echoes, stepOfExpecting } from './echoes.js';
import { formOf, readMessage } from './forms.js';
import { Goals } from './goals.js';
import { readParameters, setParameter } from './parameters.js';
import { checkRequest } from './requests.js';
import { survey } from './survey.js';

const CLEANUP_SECONDS = 5;

/**
 * Does what is asked of a held launch. It has a `ros` and a `launch` as a test has, and each step's line of code is
 * the call that it made on them. It shares no mailbox with the tests.
 */
export class Workbench {
  readonly #scope: Scope;
  readonly #ros: RosHandle;
  readonly #echoes: Echoes;
  readonly #goals: Goals;

  constructor(private readonly launch: Launch) {
    const warn = (problem: unknown): void => launch.warn(messageOf(problem));
    this.#scope = new Scope({ fail: warn, warn });
    this.#ros = new RosHandle(new RosScope(launch.resource(rosNetwork), this.#scope));
    this.#echoes = new Echoes(this.#ros.internals);
    this.#goals = new Goals(this.#ros);
  }

  /** What goes wrong here is the asker's to know, and changes no verdict. */
  async reply(request: unknown): Promise<HeldReply> {
    if (this.#scope.signal.aborted) return NOT_HELD;
    try {
      return { answer: await this.#answer(checkRequest(request)) };
    } catch (error) {
      return error instanceof Abandoned ? NOT_HELD : { error: messageOf(error) };
    }
  }

  /** Cuts off what is under way, and removes all that it has made in ROS. */
  close(): Promise<void> {
    return this.#scope.close(async ({ run }) => {
      await within(CLEANUP_SECONDS, (async () => run())()).catch(this.#scope.owner.fail);
    });
  }

  async #answer(request: HeldRequest): Promise<HeldAnswer> {
    switch (request.kind) {
      case 'survey':
        return survey(this.launch);
      case 'form':
        return { fields: formOf(this.launch.resource(installedTypes), fullTypeName(request.type, 'msg')) };
      case 'expect-node':
        await this.#ros.waitForNode(request.node);
        return { step: stepOf(awaited('ros.waitForNode', request.node)) };
      case 'echo':
        return this.#echoes.read(request.topic, request.after);
      case 'expect-message':
        return { step: stepOfExpecting(request.topic, request.fields) };
      case 'publish':
        return this.#publish(request);
      case 'call':
        return this.#call(request);
      case 'send-goal':
        return this.#goals.send(request.action, this.#read(`${request.type}_Goal`, request.values));
      case 'follow-goal':
        return this.#goals.follow(request.goal);
      case 'cancel-goal':
        return this.#goals.cancel(request.goal);
      case 'parameters':
        return readParameters(this.#ros, request.node);
      case 'set-parameter':
        return setParameter(this.#ros, request.node, request.name, request.value);
      case 'restart':
        return this.#restart(request.process);
    }
  }

  #read(type: string, values: unknown): object {
    return readMessage(formOf(this.launch.resource(installedTypes), fullTypeName(type, 'msg')), values) as object;
  }

  async #publish({ topic, type, values }: HeldRequest<'publish'>): Promise<HeldAnswer<'publish'>> {
    const { network } = this.#ros.internals;
    const message = this.#read(type, values);
    const heard = endpointPresence(network, topic, 'subscriber').holds();
    const hasOneType = network.driver.topics().get(topic)?.join() === type;
    const options = { ...(!(heard && hasOneType) && { type }), ...(!heard && { subscribers: 0 }) };
    await this.#ros.publish(topic, message, options);
    return { heard, step: stepOf(awaited('ros.publish', topic, message, options)) };
  }

  async #call({ service, type, values }: HeldRequest<'call'>): Promise<HeldAnswer<'call'>> {
    const request = this.#read(`${type}_Request`, values);
    const response = await this.#ros.callService(service, request);
    const step = stepWithOutcome(awaited('ros.callService', service, request), response);
    return { response: abridge(response), step };
  }

  async #restart(name: string): Promise<HeldAnswer<'restart'>> {
    await new LaunchHandle(this.launch, this.#scope).restart(name);
    const { processes } = this.launch;
    // A name without the number still holds when the launch gains a process.
    const aliases = selectByName(processes, name)[0]!.aliases;
    const lasting = aliases.find((alias) => selectByName(processes, alias).length === 1);
    return { step: stepOf(awaited('launch.restart', lasting ?? name)) };
  }
}
