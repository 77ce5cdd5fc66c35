import type { Launch } from '../../launch/engine/launch.js';
import type { HeldReply } from '../../protocol/held.js';
import type { Workbench } from './workbench.js';

/** One holding of a launch. What answers requests is loaded with the first of them. */
export class Hold {
  #workbench: Promise<Workbench> | undefined;

  constructor(private readonly launch: Launch) {}

  async reply(request: unknown): Promise<HeldReply> {
    this.#workbench ??= import('./workbench.js').then(({ Workbench }) => new Workbench(this.launch));
    return (await this.#workbench).reply(request);
  }

  async close(): Promise<void> {
    await (await this.#workbench)?.close();
  }
}
