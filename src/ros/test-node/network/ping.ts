import { now } from '../../../process/clock.js';
import type { Client, Driver } from '../driver/driver.js';
import type { Connection } from './connection.js';

const RESEND_SECONDS = 0.25;

export const pingService = (node: string): string => `${node}/get_parameter_types`;

export const canBePinged = (driver: Driver, node: string): boolean => driver.services(node).has(pingService(node));

/** Asks a node for the types of no parameters, which changes nothing, and shows that it is alive and spinning. */
export class Ping {
  readonly #client: Client;
  #sentAt = -Infinity;
  /** Requests are numbered from 1. */
  #lastSent = 0;
  #lastAnswered = 0;
  #lastForgotten = 0;

  constructor(
    private readonly connection: Connection,
    readonly node: string,
  ) {
    this.#client = connection.driver.client(pingService(node), 'rcl_interfaces/srv/GetParameterTypes');
  }

  /** Until there is an answer, this asks again from time to time, because a request can be lost. */
  answered(): boolean {
    if (this.#lastAnswered > this.#lastForgotten) return true;
    if (now() - this.#sentAt >= RESEND_SECONDS && this.#client.available()) this.#send();
    return false;
  }

  /** From now on, only the answer to a new request counts. */
  forget(): void {
    this.#lastForgotten = this.#lastSent;
    this.#sentAt = -Infinity;
  }

  /** A node answers in order, so it owes nothing once it has answered the last request. */
  close(): void {
    this.connection.retire(this.#client, () => this.#lastAnswered === this.#lastSent);
  }

  #send(): void {
    const number = ++this.#lastSent;
    this.#sentAt = now();
    void this.#client.call({ names: [] }).then(() => {
      this.#lastAnswered = Math.max(this.#lastAnswered, number);
      this.connection.changes.notify();
    });
  }
}
