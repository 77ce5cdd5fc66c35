import { forEachValue, type Sample } from '../../../../protocol/evidence.js';
import { button, element, formatCount, formatNumber, picture, type Child } from '../elements.js';
import { fieldTree } from '../field-tree.js';
import { keyed, patch, setChildren } from '../patch.js';
import { command, Outcome, Released, type Bench } from './card.js';
import { LivePlots } from './live-plots.js';

/** Enough for the plots, at the most samples a second that a launch gives. */
const KEPT_SAMPLES = 1600;
const EARLIER = { shown: 3, characters: 200 };
const FOR_A_RATE = { samples: 5, seconds: 5 };

function rateOf(samples: readonly Sample[]): string {
  const last = samples.at(-1)!;
  const recent = samples.filter(({ time }) => last.time - time <= FOR_A_RATE.seconds);
  const [first] = recent;
  if (recent.length < FOR_A_RATE.samples || last.time === first!.time) return '';
  return ` · ${formatNumber((last.number - first!.number) / (last.time - first!.time), 3)} Hz`;
}

/** Without the header, which would take the whole line. */
function inOneLine({ number, fields }: Sample): HTMLElement {
  const words = [`#${number}`];
  forEachValue(fields, (path, value) => path.startsWith('header.') || words.push(`${path}: ${JSON.stringify(value)}`));
  return element('p', 'earlier', words.join('  ').slice(0, EARLIER.characters));
}

/** The latest messages of a topic, and plots of the fields that are chosen. */
export class EchoView {
  readonly root: HTMLElement;
  readonly #outcome = new Outcome();
  readonly #toggle = button('command', () => (this.#isOn ? this.#stop() : this.start()));
  readonly #expect = command('Expect this message', this.#outcome, () => this.#expectLatest());
  readonly #count = element('span', 'muted');
  readonly #commands = element('div', 'commands');
  readonly #message = element('div', 'echo');
  readonly #plots = new LivePlots(() => this.render());
  #samples: Sample[] = [];
  /** Who publishes, or why nobody is heard. */
  #remark = '';
  #isOn = false;
  #isNoted = false;

  constructor(
    private readonly bench: Bench,
    private readonly topic: string,
  ) {
    this.root = element('div', '', this.#commands, this.#outcome.root, this.#plots.root, this.#message);
    this.render();
  }

  start(): void {
    this.#isOn = true;
    this.#outcome.show();
    this.render();
  }

  async poll(): Promise<void> {
    if (!this.#isOn) return;
    const after = this.#samples.at(-1)?.number ?? 0;
    try {
      const { samples, remark, step } = await this.bench.ask({ kind: 'echo', topic: this.topic, after });
      if (!this.#isOn) return;
      if (!this.#isNoted) this.bench.steps.add(step);
      this.#isNoted = true;
      this.#remark = remark;
      this.#take(samples, after);
    } catch (error) {
      if (error instanceof Released) return;
      this.#outcome.fail(error);
      this.#stop();
    }
  }

  reset(): void {
    this.#samples = [];
    this.render();
  }

  close(): void {
    this.#plots.close();
  }

  #stop(): void {
    this.#isOn = false;
    this.render();
  }

  #take(samples: readonly Sample[], after: number): void {
    const hasBegunAgain = samples.length > 0 && samples[0]!.number <= after;
    // Only the latest picture is shown.
    const earlier = samples.length > 0 ? this.#samples.map((each) => ({ ...each, picture: undefined })) : this.#samples;
    this.#samples = [...(hasBegunAgain ? [] : earlier), ...samples].slice(-KEPT_SAMPLES);
    this.render();
  }

  async #expectLatest(): Promise<void> {
    const { fields } = this.#samples.at(-1)!;
    const { step } = await this.bench.ask({ kind: 'expect-message', topic: this.topic, fields });
    this.bench.steps.add(step);
  }

  render(): void {
    const latest = this.#samples.at(-1);
    patch(this.#toggle, [this.#isOn ? 'Pause' : 'Echo']);
    patch(this.#count, [latest && `message ${formatCount(latest.number)}${rateOf(this.#samples)}`]);
    setChildren(this.#commands, [this.#toggle, latest && this.#expect, this.#count]);
    const waiting = this.#isOn && element('p', 'muted', `No message yet. ${this.#remark}`);
    patch(this.#message, latest ? this.#describe(latest) : [waiting]);
    this.#plots.render(this.#samples);
  }

  #describe(latest: Sample): Child[] {
    const earlier = this.#samples.slice(-1 - EARLIER.shown, -1).reverse();
    return [
      latest.picture && picture(latest.picture, 'The image of the message'),
      keyed('latest', element('div', 'fields', fieldTree(latest.fields, this.#plots))),
      ...earlier.map(inOneLine),
    ];
  }
}
