import type { FromTests } from './test-messages.js';

/** Python prints this just before it sends a message of the tests. */
const MARK = '\0launchtest\0';

export type TestEvent = FromTests | { readonly type: 'printed'; readonly text: string };

/** Puts the messages of the tests and what they print, which come through two pipes, back in order. */
export class TestStream {
  readonly #messages: FromTests[] = [];
  /** What has been printed, cut at each mark. */
  readonly #printed = [''];
  #ended = false;

  addMessage(message: FromTests): void {
    this.#messages.push(message);
  }

  addPrinted(text: string): void {
    this.#printed.push(...`${this.#printed.pop()}${text}`.split(MARK));
  }

  /** Nothing more will be added, so nothing waits for its counterpart. */
  end(): void {
    this.#ended = true;
  }

  /** Gives the next event, if it has arrived. */
  shift(): TestEvent | undefined {
    const text = this.#takeText();
    if (text) return { type: 'printed', text };
    const isAtMark = this.#printed.length > 1;
    if (isAtMark && (this.#messages.length > 0 || this.#ended)) {
      this.#printed.shift();
      return this.#messages.shift() ?? this.shift();
    }
    return this.#ended ? this.#messages.shift() : undefined;
  }

  /** Leaves what may be the beginning of a mark. */
  #takeText(): string {
    const text = this.#printed[0]!;
    const cut = text.lastIndexOf(MARK[0]!);
    const mayGrow = this.#printed.length === 1 && !this.#ended;
    const end = mayGrow && cut >= 0 && MARK.startsWith(text.slice(cut)) ? cut : text.length;
    this.#printed[0] = text.slice(end);
    return text.slice(0, end);
  }
}
