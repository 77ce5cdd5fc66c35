import { toNanoseconds } from '../messages/time.js';
import { interpolate, type Transform } from './geometry.js';

/** How long before its latest transform a moving frame is remembered. */
const HISTORY = toNanoseconds(30);

interface Sample {
  readonly time: bigint;
  readonly parent: string;
  readonly transform: Transform;
}

/** Where one frame is in its parent, over time. The parent may change. */
export class Link {
  /** Oldest first, and never empty. */
  #samples: Sample[];

  constructor(
    readonly child: string,
    readonly isStatic: boolean,
    first: Sample,
  ) {
    this.#samples = [first];
  }

  get earliest(): bigint {
    return this.#samples[0]!.time;
  }

  get latest(): bigint {
    return this.#samples.at(-1)!.time;
  }

  add(sample: Sample): void {
    // A time so long ago means that the clock has started over, as when a bag loops.
    if (this.isStatic || sample.time < this.latest - HISTORY) {
      this.#samples = [sample];
      return;
    }
    const before = this.#indexAt(sample.time);
    if (this.#samples[before]?.time === sample.time) this.#samples[before] = sample;
    else this.#samples.splice(before + 1, 0, sample);
    while (this.earliest < this.latest - HISTORY) this.#samples.shift();
  }

  covers(time: bigint): boolean {
    return this.isStatic || (this.earliest <= time && time <= this.latest);
  }

  /** Without a time, the latest. */
  parentAt(time?: bigint): string {
    return this.#samples[Math.max(this.#indexAt(time ?? this.latest), 0)]!.parent;
  }

  /** The link must cover the time. */
  at(time: bigint): Transform {
    const index = Math.max(this.#indexAt(time), 0);
    const before = this.#samples[index]!;
    const after = this.#samples[index + 1];
    if (!after || before.time === time || after.parent !== before.parent) return before.transform;
    return interpolate(
      before.transform,
      after.transform,
      Number(time - before.time) / Number(after.time - before.time),
    );
  }

  #indexAt(time: bigint): number {
    return this.#samples.findLastIndex((sample) => sample.time <= time);
  }
}
