import type { LaunchedProcess } from '../../launch/processes/launched-process.js';
import { returnCode } from '../../process/ending.js';
import { LOG_START, type LogPosition, type StreamName } from '../../process/output-log.js';
import type { Conversation } from './conversation.js';

const BYTES_PER_MESSAGE = 32 * 1024;

/**
 * Tells Python of each start, the output and each exit of one process, in that order.
 * The output comes from the log, so a slow handler does not fill launchtest's memory or slow the process.
 */
export class ProcessNews {
  /** There is nothing more to tell. */
  done = false;
  /** The life that Python is hearing of. */
  #lifeIndex = 0;
  /** The number of the message that told of its start. */
  #start: number | undefined;
  /** Where each life begins in the log. */
  readonly #beginnings = [LOG_START];
  #position = LOG_START;
  #sendingOutput = false;

  constructor(
    private readonly id: number,
    readonly process: LaunchedProcess,
    private readonly python: Conversation,
    private listening: boolean,
    /** Called when `advance` may get further, though the process has not changed. */
    private readonly onRoom: () => void,
  ) {}

  /** Relays the output from now on. For a handler that a start has led to, that is from the start. */
  listen(): void {
    if (!this.listening && this.#startHandled) {
      this.#position = this.#beginnings[this.#lifeIndex + 1] ?? this.process.log.end;
    }
    this.listening = true;
  }

  /** To be called on each change of the process. */
  advance(): void {
    const { lives, log } = this.process;
    if (this.#beginnings.length < lives.length) this.#beginnings.push(log.end);
    while (!this.done && this.#step());
  }

  get #startHandled(): boolean {
    return this.#start !== undefined && this.python.state.seen >= this.#start;
  }

  /** Tells of the next start or exit, if its turn has come. */
  #step(): boolean {
    const { id, process, python } = this;
    const life = process.lives[this.#lifeIndex];
    if (!life) {
      this.done = process.finished;
      if (this.done) python.tell({ type: 'gone', id });
      return false;
    }
    if (this.#start === undefined) {
      this.#position = this.#beginnings[this.#lifeIndex]!;
      this.#start = python.tell({ type: 'started', id, pid: life.info.pid });
    }
    if (this.listening && !this.#sendingOutput) this.#sendOutput();
    // Until the start has been handled, its handlers may yet ask for the output.
    if (life.info.running || this.#sendingOutput || !this.#startHandled) return false;
    const respawning = !process.finished || life !== process.life;
    python.tell({ type: 'exited', id, returncode: returnCode(life.info), respawning });
    this.done = !respawning;
    this.#lifeIndex++;
    this.#start = undefined;
    return true;
  }

  #sendOutput(): void {
    const { stream, bytes, next } = this.#unsentOutput();
    if (!stream) return;
    this.#position = next;
    this.#sendingOutput = true;
    void this.python.send({ type: 'output', id: this.id, stream, data: bytes.toString('base64') }).then(() => {
      this.#sendingOutput = false;
      this.onRoom();
    });
  }

  /** Joins the chunks of one stream that have piled up, as a pipe would. */
  #unsentOutput(): { stream: StreamName | undefined; bytes: Buffer; next: LogPosition } {
    const parts: Buffer[] = [];
    let stream: StreamName | undefined;
    let next = this.#position;
    if (next === this.#beginnings[this.#lifeIndex + 1]) return { stream, bytes: Buffer.alloc(0), next };
    for (const { kind, bytes } of this.process.log.chunksFrom(next)) {
      if (kind === 'restart' || (stream && kind !== stream)) break;
      stream = kind;
      parts.push(Buffer.from(bytes));
      next = { record: next.record + 1, offset: next.offset + bytes.length };
      if (next.offset - this.#position.offset >= BYTES_PER_MESSAGE) break;
    }
    return { stream, bytes: Buffer.concat(parts), next };
  }
}
