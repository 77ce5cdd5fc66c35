import { now } from '../../../process/clock.js';
import { describeEnding } from '../../../process/ending.js';
import { fullTypeName, type Message } from '../../messages/definition.js';
import type { Client } from '../driver/driver.js';
import type { Deadline } from './deadline.js';
import { explainServer, hasGhostServer, isServed, onlyType, serversOf, type ServerKind } from './graph.js';
import { greet } from './greet.js';
import type { Network } from './network.js';

const RESEND_SECONDS = 0.5;

export interface CallOptions {
  readonly type?: string;
  /** The request changes nothing, so it is sent again if it or its reply may have been lost. */
  readonly harmless?: boolean;
  /** Adds to the message if there is no server. */
  explain?(): string;
}

export function absentServer(
  network: Network,
  kind: ServerKind,
  name: string,
  type?: string,
): (when: string) => string {
  return (when) => `The ${kind} ${name} was not available ${when}.${explainServer(network, kind, name, type)}`;
}

/** The given type in full, or else the one that the server has. */
export async function serverType(
  network: Network,
  kind: ServerKind,
  name: string,
  given: string | undefined,
  deadline: Deadline,
): Promise<string> {
  if (given !== undefined) return fullTypeName(given, kind === 'service' ? 'srv' : 'action');
  const servedTypes = (): string[] => serversOf(network, kind, name).map(({ type }) => type);
  return network.until(() => onlyType(name, servedTypes()), deadline, absentServer(network, kind, name));
}

function explainRespawns({ launch }: Network, since: number): string {
  return launch.processes
    .map(({ name, lives }) => {
      const ended = lives.slice(0, -1).findLast(({ info }) => (info.endedAt ?? 0) >= since);
      return ended
        ? `\n${name} ${describeEnding(ended.info)} during the call. Its next life does not get the request.`
        : '';
    })
    .join('');
}

/** Calls services, and keeps their clients until it is closed. */
export class Caller {
  readonly #clients = new Map<string, Client>();

  constructor(readonly network: Network) {}

  client(name: string, type: string): Client {
    const key = `${name} ${type}`;
    if (!this.#clients.has(key)) this.#clients.set(key, this.network.driver.client(name, type));
    return this.#clients.get(key)!;
  }

  async call<Response = Message>(
    name: string,
    request: unknown,
    deadline: Deadline,
    options: CallOptions = {},
  ): Promise<Response> {
    const { network } = this;
    const type = await serverType(network, 'service', name, options.type, deadline);
    const complete = network.codec.complete(`${type}_Request`, request);
    const client = this.client(name, type);
    await network.until(
      () => isServed(network, 'service', name, client) || undefined,
      deadline,
      (when) => {
        const hint = options.explain?.();
        return hint
          ? `The service ${name} was not available ${when}.${hint}`
          : absentServer(network, 'service', name, type)(when);
      },
    );
    // Beside its earlier life, a server counts as available before it has met this client.
    if (!options.harmless && hasGhostServer(network, 'service', name)) {
      await greet(network, () => serversOf(network, 'service', name).map(({ node }) => node), deadline.signal);
    }
    const sentAt = now();
    const replies = [network.settled(client.call(complete))];
    const reply = (): { value: Message } | undefined => replies.map((each) => each()).find(Boolean);
    const mayResend = (): boolean => Boolean(options.harmless) && deadline.left > RESEND_SECONDS;
    while (mayResend()) {
      if (await network.within(reply, RESEND_SECONDS, deadline.signal)) break;
      replies.push(network.settled(client.call(complete)));
    }
    const { value } = await network.until(reply, deadline, (when) => {
      const why = explainServer(network, 'service', name, type) + explainRespawns(network, sentAt);
      return `The service ${name} did not reply ${when}.${why}`;
    });
    return network.codec.plain(`${type}_Response`, value) as Response;
  }

  close(): void {
    for (const client of this.#clients.values()) client.close();
    this.#clients.clear();
  }
}
