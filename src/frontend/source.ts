import { existsSync } from 'node:fs';
import { LaunchError } from '../launch/input/errors.js';
import { readTextFile } from '../launch/input/text-file.js';
import { formatLocation, type SourceLocation } from '../text/source-location.js';

/** Launch text, and where its lines are to be found. */
export class Source {
  /** Remarks on text that ROS accepts, but that does not do what it seems to. */
  readonly warnings: string[] = [];

  constructor(
    readonly text: string,
    /** The launch file, or the file that holds inline text. */
    readonly file: string,
    private readonly firstLine = 1,
    /** The text was put together by a program, so `firstLine` is all that is known. */
    private readonly computed = false,
  ) {}

  static ofFile(path: string, kind: string): Source {
    return new Source(readTextFile(path, kind), path);
  }

  /** Text that stands literally in the including file gets that file's line numbers. */
  static inline(given: string, { file, line }: SourceLocation): Source {
    const text = given.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
    const around = existsSync(file) ? readTextFile(file) : '';
    const at = around.indexOf(text);
    return at >= 0 && at === around.lastIndexOf(text)
      ? new Source(text, file, lineAt(around, at))
      : new Source(text, file, line, true);
  }

  locate(line: number): SourceLocation {
    return { file: this.file, line: this.computed ? this.firstLine : this.firstLine + line - 1 };
  }

  error(line: number, message: string): LaunchError {
    const hint = this.text.split('\n', line)[line - 1]?.includes('\u00A0')
      ? '\nThis line has a no-break space, which does not count as a space.'
      : '';
    return new LaunchError(this.#place(line, message + hint), { location: this.locate(line) });
  }

  warn(line: number, message: string): void {
    this.warnings.push(this.#place(line, message));
  }

  #place(line: number, message: string): string {
    return `${formatLocation(this.locate(line))}${this.computed ? `, line ${line} of the inline text` : ''}: ${message}`;
  }
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split('\n').length;
}
