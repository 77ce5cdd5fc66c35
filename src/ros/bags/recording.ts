/** What `ros.record` is writing. The file is finished when its test, suite or fixture ends, however that happens. */
export class Recording {
  /** The `.mcap` file. */
  readonly path: string;
  readonly #finish: () => Promise<void>;

  /** @internal */
  constructor(path: string, finish: () => Promise<void>) {
    this.path = path;
    this.#finish = finish;
  }

  /** Takes in what the nodes have published so far, finishes the file, and gives its path. */
  async stop(): Promise<string> {
    await this.#finish();
    return this.path;
  }
}
