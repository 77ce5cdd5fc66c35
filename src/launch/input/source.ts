import { existsSync } from 'node:fs';
import { formatLocation, type SourceLocation } from '../../text/source-location.js';
import { LaunchError } from './errors.js';
import { readTextFile } from './text-file.js';

const NO_BREAK_SPACE = '\u00A0';

/** Text that the user wrote, and where its lines are to be found. */
export class Source {
  /** Remarks on text that ROS accepts, but that does not do what it seems to. */
  readonly warnings: string[] = [];

  constructor(
    readonly text: string,
    /** The file itself, or the file that holds inline text. */
    readonly file: string,
    private readonly firstLine = 1,
    /** The text was put together by a program, so `firstLine` is all that is known. */
    private readonly computed = false,
  ) {}

  /** `kind` says what the file is for, should it be missing. */
  static ofFile(path: string, kind: string): Source {
    return new Source(readTextFile(path, kind), path);
  }

  /** Text that stands literally in the including file gets that file's line numbers. */
  static inline(given: string, { file, line }: SourceLocation): Source {
    const text = given.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
    const around = existsSync(file) ? readTextFile(file) : '';
    const at = around.indexOf(text);
    const standsOnce = at >= 0 && at === around.lastIndexOf(text);
    return standsOnce ? new Source(text, file, lineAt(around, at)) : new Source(text, file, line, true);
  }

  locate(line: number): SourceLocation {
    return { file: this.file, line: this.computed ? this.firstLine : this.firstLine + line - 1 };
  }

  error(line: number, message: string): LaunchError {
    const hasInvisibleCause = this.text.split('\n', line)[line - 1]?.includes(NO_BREAK_SPACE);
    const hint = hasInvisibleCause ? '\nThis line has a no-break space, which does not count as a space.' : '';
    return this.#errorAt(line, message + hint);
  }

  /** An error that a parser may have noticed on a later line than its cause. */
  syntaxError(line: number, message: string): LaunchError {
    const invisible = this.text.indexOf(NO_BREAK_SPACE);
    if (invisible < 0) return this.#errorAt(line, message);
    const suspect = lineAt(this.text, invisible);
    const shown = this.computed ? suspect : this.locate(suspect).line;
    return this.#errorAt(line, `${message}\nLine ${shown} has a no-break space, which does not count as a space.`);
  }

  warn(line: number, message: string): void {
    this.warnings.push(this.place(line, message));
  }

  /** Puts the file and the line before a message. */
  place(line: number, message: string): string {
    const within = this.computed ? `, line ${line} of the inline text` : '';
    return `${formatLocation(this.locate(line))}${within}: ${message}`;
  }

  #errorAt(line: number, message: string): LaunchError {
    return new LaunchError(this.place(line, message), { location: this.locate(line) });
  }
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split('\n').length;
}
