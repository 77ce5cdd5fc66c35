import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

/** A request that is answered with an error. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const FORBIDDEN = 403;

/**
 * Lets only the user's own page in, since it can start processes and move a robot. The token keeps out the machine's
 * other users, the origin other sites, and the host a site whose name has been pointed at this machine.
 */
export class Guards {
  readonly #token = randomBytes(24).toString('base64url');
  readonly #origin: string;

  /** `host` has the port. */
  constructor(private readonly host: string) {
    this.#origin = `http://${host}`;
  }

  get address(): string {
    return `${this.#origin}/?token=${this.#token}`;
  }

  /** Gives the path that is asked for, exactly as it was sent. */
  admit({ headers, url = '' }: IncomingMessage): string {
    if (headers.host !== this.host) throw new Refusal(FORBIDDEN, `This server answers only as ${this.host}.`);
    // A link to the page may be followed from anywhere, such as a terminal that runs in a browser.
    const site = headers['sec-fetch-dest'] === 'document' ? undefined : headers['sec-fetch-site'];
    const isForeign = (headers.origin ?? this.#origin) !== this.#origin || (site ?? 'same-origin') !== 'same-origin';
    if (isForeign) throw new Refusal(FORBIDDEN, 'This server answers only its own page.');
    const [path = '', query] = url.split('?', 2);
    if (!this.#isToken(new URLSearchParams(query).get('token') ?? '')) {
      throw new Refusal(FORBIDDEN, 'The token is missing or wrong. Open the address that launchtest --ui printed.');
    }
    return path;
  }

  #isToken(text: string): boolean {
    const [given, own] = [Buffer.from(text), Buffer.from(this.#token)];
    return given.length === own.length && timingSafeEqual(given, own);
  }
}
