import { LaunchError } from '../input/errors.js';
import { oneOf, required, type Schema } from '../input/options.js';
import { Action, ROLE, type ActionOptions } from '../model/action.js';
import type { ActionRole, LaunchContext, Substitutable } from '../model/contract.js';
import { describeText, TEXT } from '../model/substitution.js';

/** Options of `LogInfo`. */
export interface LogOptions extends ActionOptions {
  readonly msg: Substitutable;
}

const LEVELS = oneOf('NOTSET', 'DEBUG', 'INFO', 'WARNING', 'ERROR', 'CRITICAL');
const OTHER_NAMES = new Map([
  ['WARN', 'WARNING'],
  ['FATAL', 'CRITICAL'],
]);

const QUIET_LEVELS = ['NOTSET', 'DEBUG'];

/** Prints a message at a level. `DEBUG` shows only with `-v`. */
export class Log extends Action<LogOptions & { readonly level?: Substitutable }> {
  constructor(options: LogOptions & { readonly level?: Substitutable });
  /** @internal */
  constructor(options: LogOptions, schema: Schema);
  constructor(options: LogOptions, schema: Schema = { level: TEXT }) {
    super(options, { msg: required(TEXT), ...schema });
  }

  /** @internal */
  override get [ROLE](): ActionRole {
    return 'inert';
  }

  /** @internal */
  protected get defaultLevel(): string {
    return 'INFO';
  }

  override describe(): string {
    return describeText(this.options.msg);
  }

  async execute(context: LaunchContext): Promise<void> {
    const message = await context.perform(this.options.msg);
    context.execution.summary = message;
    const written = (await context.perform(this.options.level ?? this.defaultLevel)).toUpperCase();
    const level = OTHER_NAMES.get(written) ?? written;
    if (!LEVELS.accepts(level)) throw new LaunchError(`A log level must be ${LEVELS.expected}, but is '${level}'.`);
    if (!QUIET_LEVELS.includes(level) || context.launch.host.verbose) {
      context.launch.log(level === 'INFO' ? message : `${level}: ${message}`);
    }
  }
}

/** Prints a message. */
export class LogInfo extends Log {
  constructor(options: LogOptions) {
    super(options, {});
  }
}

/** Prints a message, but only with `-v`. */
export class LogDebug extends LogInfo {
  /** @internal */
  protected override get defaultLevel(): string {
    return 'DEBUG';
  }
}

/** Prints a message as a warning. */
export class LogWarning extends LogInfo {
  /** @internal */
  protected override get defaultLevel(): string {
    return 'WARNING';
  }
}

/** Prints a message as an error. The launch goes on. */
export class LogError extends LogInfo {
  /** @internal */
  protected override get defaultLevel(): string {
    return 'ERROR';
  }
}
