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
  #answered = false;
  #round = 0;

  constructor(
    private readonly connection: Connection,
    readonly node: string,
  ) {
    this.#client = connection.driver.client(pingService(node), 'rcl_interfaces/srv/GetParameterTypes');
  }

  /** Until there is an answer, this asks again from time to time, because a request can be lost. */
  answered(): boolean {
    if (!this.#answered && now() - this.#sentAt >= RESEND_SECONDS && this.#client.available()) {
      this.#sentAt = now();
      const round = this.#round;
      void this.#client.call({ names: [] }).then(() => {
        this.#answered ||= round === this.#round;
        this.connection.changes.notify();
      });
    }
    return this.#answered;
  }

  /** From now on, only the answer to a new request counts. */
  forget(): void {
    this.#round++;
    this.#answered = false;
    this.#sentAt = -Infinity;
  }

  close(): void {
    this.#client.close();
  }
}
