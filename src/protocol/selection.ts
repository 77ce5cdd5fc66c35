/** Which tests of a file to run. A test must satisfy every field that is given. */
export interface Selection {
  /** `-k` */
  readonly keywords?: string;
  /** `-m` */
  readonly tags?: string;
  /** Each is `suite` or `suite::test`, as given after the file on the command line. */
  readonly paths?: readonly string[];
  /** Case ids and launch names, from `--last-failed` or from watch mode. */
  readonly only?: readonly string[];
  /** The launches to repeat in a retry. */
  readonly launches?: readonly string[];
}
