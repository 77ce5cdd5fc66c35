import { CommandLineError } from '../cli/exit-codes.js';
import { RunResources } from '../coordinator/run-resources.js';

/** Gives each run resources of its own, so that nothing outlasts it. They are made ahead, and with them a worker. */
export class ResourceSupply {
  next: RunResources;

  /** The first stay the caller's to close. Their scratch directory may stand in for the cache. */
  constructor(private readonly first: RunResources) {
    this.next = first;
  }

  renew(): void {
    this.close();
    try {
      this.next = new RunResources();
    } catch (error) {
      throw new CommandLineError((error as Error).message);
    }
  }

  close(): void {
    if (this.next !== this.first) this.next.close();
    this.next = this.first;
  }
}
