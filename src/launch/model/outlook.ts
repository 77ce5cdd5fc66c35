import type { SourceLocation } from '../../text/source-location.js';

/** Something in a launch that has not happened, and where it is written. */
export interface Outstanding {
  readonly description: string;
  readonly location?: SourceLocation | undefined;
}

/** What launchers outside the engine tell it of the processes that they have not started. */
class Outlook {
  /** Each gives the timers of one launcher that are set, and may start a process. */
  readonly timers: (() => readonly Outstanding[])[] = [];
  /** The processes whose turn came only in the shutdown. The description is the name. */
  readonly tooLate: Outstanding[] = [];
}

export const outlook = (): Outlook => new Outlook();
