import { schedule } from '../../process/clock.js';
import { isRemark, type Sample, type Shown } from '../../protocol/evidence.js';
import type { HeldAnswer, Step } from '../../protocol/held.js';
import { TopicSampler } from '../../ros/evidence/topic-sampler.js';
import { Decoder } from '../../ros/messages/decoder.js';
import type { RosScope } from '../../ros/test-node/fixture/ros-scope.js';
import type { Network } from '../../ros/test-node/network/network.js';
import { Tap } from '../../ros/test-node/network/tap.js';
import { absoluteName } from '../../ros/workspace/names.js';
import { awaited, stepOf } from './code.js';

/** A page that has been closed says no goodbye. */
const UNASKED_SECONDS = 10;
const KEPT = { samples: 200, pictures: 2 };
const CUT_TEXT = /\u2026 \(\d+ more characters\)$/;

const isTime = (fields: object): boolean => Object.keys(fields).join() === 'sec,nanosec';

/** What a test can expect of a message again: not its stamps, and nothing that was cut short for the page. */
function patternOf(shown: Shown): unknown {
  if (typeof shown !== 'object') return typeof shown === 'string' && CUT_TEXT.test(shown) ? undefined : shown;
  if (isRemark(shown) || isTime(shown)) return undefined;
  if (Array.isArray(shown)) {
    const items = shown.map(patternOf);
    return items.includes(undefined) ? undefined : items;
  }
  const fields = Object.entries(shown).map(([name, field]) => [name, patternOf(field)]);
  return Object.fromEntries(fields.filter(([, pattern]) => pattern !== undefined));
}

export function stepOfExpecting(topic: string, fields: Shown): Step {
  const matching = patternOf(fields) ?? {};
  const options = Object.keys(matching).length > 0 ? { matching } : {};
  return stepOf(awaited('ros.assertMessagePublished', topic, options));
}

/** Listens to one topic, and keeps its latest samples. It only observes, so it is no subscriber to publish to. */
class Echo {
  readonly tap: Tap;
  samples: Sample[] = [];
  cancelExpiry = (): void => {};
  readonly #witness = { hearsFrom: Infinity };
  #sampler: TopicSampler | undefined;
  #hasNews = false;

  constructor(network: Network, topic: string) {
    this.tap = new Tap(network, topic, { passive: true }, (bytes, type) => {
      this.#sampler ??= new TopicSampler(topic, type, new Decoder(network.codec.fields, 'typed'));
      if (this.#sampler.add({ topic, type, bytes, direction: 'received', witness: this.#witness })) {
        this.#hasNews = true;
      }
    });
  }

  /** Decodes a bounded share of what has arrived. */
  catchUp(): void {
    if (!this.#hasNews) return;
    this.#hasNews = false;
    const { samples } = this.#sampler!.take();
    this.samples = [...this.samples, ...samples].slice(samples[0]!.picture ? -KEPT.pictures : -KEPT.samples);
  }
}

/** The topics of a held launch that someone is looking at. */
export class Echoes {
  readonly #open = new Map<string, Echo>();

  constructor(private readonly ros: RosScope) {
    ros.defer(() => [...this.#open.keys()].forEach((topic) => this.#close(topic)));
  }

  async read(given: string, after: number): Promise<HeldAnswer<'echo'>> {
    const topic = absoluteName(given, 'topic');
    const isNew = !this.#open.has(topic);
    if (isNew) this.#open.set(topic, new Echo(this.ros.network, topic));
    const echo = this.#open.get(topic)!;
    echo.cancelExpiry();
    echo.cancelExpiry = schedule(UNASKED_SECONDS, () => this.#close(topic));
    if (isNew) await this.ros.run('watch', {}, {}, (deadline) => echo.tap.connect(deadline));
    echo.tap.check();
    echo.catchUp();
    // An echo that has expired and begun again counts from 1.
    const isAhead = after > (echo.samples.at(-1)?.number ?? 0);
    return {
      samples: echo.samples.filter(({ number }) => isAhead || number > after),
      remark: echo.tap.explain().trim(),
      step: stepOf(awaited('ros.watch', topic)),
    };
  }

  #close(topic: string): void {
    const echo = this.#open.get(topic);
    this.#open.delete(topic);
    echo?.cancelExpiry();
    echo?.tap.close();
  }
}
