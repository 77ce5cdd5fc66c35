import { emitKeypressEvents, type Key } from 'node:readline';

interface KeyListener {
  /** `key` is the character, or `enter`. */
  onKey(key: string): void;
  /** There will be no more keys. */
  onEnd(): void;
}

interface Prompt {
  text: string;
  readonly question: string;
  readonly onAnswer: (answer: string | undefined) => void;
}

const CLEAR_LINE = '\r\x1b[K';

/** Reads stdin key by key, or a line in answer to a question. A terminal is left as it was found. */
export class Keyboard {
  #prompt: Prompt | undefined;

  constructor(private readonly listener: KeyListener) {
    const { stdin } = process;
    emitKeypressEvents(stdin);
    stdin.on('keypress', (text: string | undefined, key: Key) => this.#take(text, key));
    stdin.on('end', () => listener.onEnd()).on('error', () => listener.onEnd());
    // The shell has reset the terminal meanwhile, which Node does not know.
    process.on('SIGCONT', () => [false, true].forEach((raw) => this.#setRaw(raw)));
    this.#setRaw(true);
  }

  /** There is no answer if the user presses Escape. */
  ask(question: string, text: string, onAnswer: Prompt['onAnswer']): void {
    this.#prompt = { question, text, onAnswer };
    this.showPrompt();
  }

  /** Writes the question again, with what has been typed, if there is one. */
  showPrompt(): void {
    if (!this.#prompt || !process.stdout.isTTY) return;
    process.stdout.write(`${CLEAR_LINE}${this.#prompt.question} ${this.#prompt.text}`);
  }

  hidePrompt(): void {
    if (this.#prompt && process.stdout.isTTY) process.stdout.write(CLEAR_LINE);
  }

  close(): void {
    this.hidePrompt();
    this.#setRaw(false);
    process.stdin.pause();
  }

  #setRaw(raw: boolean): void {
    if (process.stdin.isTTY) process.stdin.setRawMode(raw);
  }

  #take(text: string | undefined, { name, ctrl, meta }: Key): void {
    // In raw mode the terminal sends no signals, so they are sent here.
    if (ctrl && name === 'c') process.kill(process.pid, 'SIGINT');
    else if (ctrl && name === 'z') this.#suspend();
    else if (this.#prompt) this.#edit(this.#prompt, ctrl ? `ctrl-${name}` : name, text);
    else if (ctrl && name === 'd') this.listener.onKey('q');
    else if (name === 'return' || name === 'enter') this.listener.onKey('enter');
    else if (text && !ctrl && !meta) this.listener.onKey(text);
  }

  /** The whole group stops, since the shell waits for a wrapper such as npx too. */
  #suspend(): void {
    if (!process.stdin.isTTY) return;
    this.#setRaw(false);
    process.kill(0, 'SIGTSTP');
    this.#setRaw(true);
  }

  #edit(prompt: Prompt, name: string | undefined, text = ''): void {
    if (name === 'return' || name === 'enter') return this.#answer(prompt, prompt.text.trim());
    if (name === 'escape') return this.#answer(prompt, undefined);
    if (name === 'backspace') prompt.text = [...prompt.text].slice(0, -1).join('');
    else if (name === 'ctrl-u') prompt.text = '';
    else if (!/\p{Cc}/u.test(text)) prompt.text += text;
    this.showPrompt();
  }

  #answer(prompt: Prompt, answer: string | undefined): void {
    this.hidePrompt();
    this.#prompt = undefined;
    prompt.onAnswer(answer);
  }
}
