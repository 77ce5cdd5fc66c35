import { now } from '../../../process/clock.js';
import { describeEnding } from '../../../process/ending.js';
import type { Message } from '../../messages/definition.js';
import type { Client } from '../driver/driver.js';
import type { Deadline } from './deadline.js';
import {
  explainServer,
  hasGhostServer,
  isServed,
  onlyType,
  peersOf,
  serversOf,
  serverTypeName,
  type ServerKind,
} from './graph.js';
import { greet } from './greet.js';
import type { Explain, Network } from './network.js';
import { namedNode } from './peers.js';

const RESEND_SECONDS = 0.5;

interface CallOptions {
  readonly type?: string;
  /** The request changes nothing, so it is sent again if it or its reply may have been lost. */
  readonly harmless?: boolean;
  /** The node whose service it is, if that is known. */
  readonly node?: string;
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
  if (given !== undefined) return serverTypeName(kind, given);
  const servedTypes = (): string[] => serversOf(network, kind, name).map(({ type }) => type);
  const servers = peersOf(network, kind, name);
  return network.until(() => onlyType(name, servedTypes()), deadline, absentServer(network, kind, name), servers.any());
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

/** Gives a check for a reply, which sends the request again from time to time. */
function resending<T>(send: () => () => T | undefined): () => T | undefined {
  const replies = [send()];
  let sentAt = now();
  return () => {
    const reply = replies.map((each) => each()).find(Boolean);
    if (reply || now() - sentAt < RESEND_SECONDS) return reply;
    sentAt = now();
    replies.push(send());
    return undefined;
  };
}

/** Calls services, and keeps their clients until it is closed. */
export class Caller {
  readonly #clients = new Map<string, Client>();
  /** The type that each service last had in the graph. */
  readonly #foundTypes = new Map<string, string>();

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
    const servedType = options.type === undefined ? this.#typeStillServed(name) : undefined;
    const type = servedType ?? (await this.#findType(name, options.type, deadline));
    const complete = network.codec.prepare(() => network.codec.complete(`${type}_Request`, request));
    const client = this.client(name, type);
    const servers = peersOf(network, 'service', name);
    const anyServer = options.node === undefined ? servers.any() : namedNode(options.node, network);
    const absent: Explain = (when) => {
      const hint = options.explain?.() || explainServer(network, 'service', name, type);
      return `The service ${name} was not available ${when}.${hint}`;
    };
    const isAvailable = (): true | undefined =>
      servedType !== undefined || isServed(network, 'service', name, client) || undefined;
    await network.until(isAvailable, deadline, absent, anyServer);
    // Beside its earlier life, a server counts as available before it has met this client.
    if (!options.harmless && hasGhostServer(network, 'service', name)) {
      await greet(network, () => serversOf(network, 'service', name).map(({ node }) => node), deadline.signal);
    }

    const sentAt = now();
    const asked = servers.present();
    const silent: Explain = (when) => {
      const why = explainServer(network, 'service', name, type) + explainRespawns(network, sentAt);
      return `The service ${name} did not reply ${when}.${why}`;
    };
    const send = (): (() => { value: Message } | undefined) => network.settled(client.call(complete()));
    const reply = options.harmless ? resending(send) : send();
    const { value } = await network.until(reply, deadline, silent, options.harmless ? anyServer : asked);
    return network.codec.plain(`${type}_Response`, value) as Response;
  }

  close(): void {
    for (const client of this.#clients.values()) client.close();
    this.#clients.clear();
    this.#foundTypes.clear();
  }

  /** Searching the graph takes longer than a call, so it is not done again while the server is there. */
  #typeStillServed(name: string): string | undefined {
    const type = this.#foundTypes.get(name);
    return type && isServed(this.network, 'service', name, this.client(name, type)) ? type : undefined;
  }

  async #findType(name: string, given: string | undefined, deadline: Deadline): Promise<string> {
    const type = await serverType(this.network, 'service', name, given, deadline);
    if (given === undefined) this.#foundTypes.set(name, type);
    return type;
  }
}
