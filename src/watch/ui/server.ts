import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { CommandLineError } from '../../cli/exit-codes.js';
import { Guards, Refusal } from './guards.js';

const LOOPBACK = '127.0.0.1';
const LONGEST_BODY = 4 * 1024 * 1024;
const HEADERS = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy': "frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

/** All that is served. No path of a request ever leads to a file. */
export interface Site {
  readonly page: string;
  /** By path: each takes JSON, and gives JSON as text. */
  readonly calls: ReadonlyMap<string, (body: unknown) => string | Promise<string>>;
  /** A page has opened, or the last one has closed. */
  onAudience(): void;
}

async function readJson(request: IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    length += chunk.length;
    if (length <= LONGEST_BODY) chunks.push(chunk);
  }
  if (length > LONGEST_BODY) throw new Refusal(413, `A request may have ${LONGEST_BODY} bytes at most.`);
  try {
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    throw new Refusal(400, 'The request is not JSON.');
  }
}

function reply(response: ServerResponse, status: number, type: string, text: string): void {
  response.writeHead(status, { ...HEADERS, 'Content-Type': `${type}; charset=utf-8` }).end(text);
}

/**
 * Serves the page on the loopback interface. Pages are only told that there is news, and fetch it when they are ready,
 * so nothing queues up for a slow one.
 */
export class UiServer {
  readonly #listeners = new Set<ServerResponse>();
  readonly #guards: Guards;

  static async start(site: Site): Promise<UiServer> {
    const server = createServer().listen(0, LOOPBACK);
    await once(server, 'listening').catch((error: Error) => {
      throw new CommandLineError(`--ui cannot listen on ${LOOPBACK}: ${error.message}.`);
    });
    return new UiServer(server, site);
  }

  private constructor(
    private readonly server: Server,
    private readonly site: Site,
  ) {
    this.#guards = new Guards(`${LOOPBACK}:${(server.address() as AddressInfo).port}`);
    // A connection that cannot be accepted, for want of descriptors say, is no reason to end the tests.
    server.on('error', () => {});
    server.on('request', (request: IncomingMessage, response: ServerResponse) => {
      this.#answer(request, response).catch((error: Error) => {
        reply(response, error instanceof Refusal ? error.status : 500, 'text/plain', error.message);
      });
    });
  }

  get address(): string {
    return this.#guards.address;
  }

  get hasAudience(): boolean {
    return this.#listeners.size > 0;
  }

  announceNews(): void {
    for (const listener of this.#listeners) {
      if (!listener.writableNeedDrain) listener.write('data: news\n\n');
    }
  }

  close(): void {
    this.#listeners.clear();
    this.server.close();
    this.server.closeAllConnections();
  }

  async #answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const path = this.#guards.admit(request);
    if (request.method === 'GET' && path === '/') return reply(response, 200, 'text/html', this.site.page);
    if (request.method === 'GET' && path === '/news') return this.#listen(response);
    const call = request.method === 'POST' ? this.site.calls.get(path) : undefined;
    if (!call) throw new Refusal(404, 'There is no such page.');
    reply(response, 200, 'application/json', await call(await readJson(request)));
  }

  #listen(response: ServerResponse): void {
    response.writeHead(200, { ...HEADERS, 'Content-Type': 'text/event-stream' }).write('data: news\n\n');
    this.#listeners.add(response);
    response.on('close', () => {
      if (this.#listeners.delete(response) && !this.hasAudience) this.site.onAudience();
    });
    this.site.onAudience();
  }
}
