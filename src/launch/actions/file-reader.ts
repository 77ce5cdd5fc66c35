import type { SourceLocation } from '../../text/source-location.js';
import type { Entities } from '../model/action.js';
import type { LaunchContext, Resource } from '../model/contract.js';

/** The text of a launch file, given inline. */
export interface LaunchText {
  readonly text: string;
  /** By default, XML if the text begins with `<`, Python if it defines `generate_launch_description`, and else YAML. */
  readonly format?: 'xml' | 'yaml' | 'python';
}

/** What an include says about how to read its file. */
export interface Inclusion {
  /** Where the include was written. */
  readonly location: SourceLocation | undefined;
  readonly usePython: boolean;
}

export interface LaunchFileReader {
  /** Reads a launch file, given by its absolute path or its text. */
  load(source: string | LaunchText, inclusion: Inclusion, context: LaunchContext): Promise<Entities>;
  /** Performs the `$(...)` substitutions in the text of a file. */
  expand(path: string, context: LaunchContext): Promise<string>;
}

/** The formats belong to a layer above, so whoever runs a launch provides this resource. */
export const launchFileReader: Resource<LaunchFileReader> = () => {
  throw new Error('This launch was given no reader for launch files.');
};
