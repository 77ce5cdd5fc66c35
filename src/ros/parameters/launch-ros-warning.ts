import { isDeepStrictEqual } from 'node:util';
import type { Environment } from '../workspace/ament-index.js';
import { knowsAllWildcards, readAsLaunchRos, Refusal } from './launch-ros-reading.js';
import type { ParsedFile, Setting, Settings } from './parameter-tree.js';
import { formatValue } from './rcl-yaml.js';

const MOST_LISTED = 10;

function describeDifference(name: string, ours: Setting, theirs: Setting | undefined, isNamed: boolean): string {
  const here = formatValue(ours.value);
  const there = theirs ? formatValue(theirs.value) : 'unset';
  const difference = `line ${ours.item.line}: ${name} is ${here} here, but would be ${there}.`;
  if (theirs?.item === ours.item) return `${difference} Write the one that is meant in that form.`;
  return `${difference} ${isNamed ? "Set it in the component's own section." : 'Give the component a name.'}`;
}

/** Warns, on the file's source, where a component would not get on a robot what it gets in the test. */
export function warnOfLaunchRos(
  file: ParsedFile,
  given: Settings,
  node: string | undefined,
  environment: Environment,
): void {
  const component = node ? `the component ${node}` : 'a component with no name';
  let theirs: Settings;
  try {
    theirs = readAsLaunchRos(file, node, knowsAllWildcards(environment));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return file.source.warn(error.line, `\`ros2 launch\` could not give this file to ${component}: ${error.message}`);
  }
  const differing = [...given].filter(([name, { value }]) => !isDeepStrictEqual(value, theirs.get(name)?.value));
  const [, first] = differing[0] ?? [];
  if (!first) return;
  const lines = differing.map(([name, ours]) => describeDifference(name, ours, theirs.get(name), node !== undefined));
  const rest = lines.length > MOST_LISTED ? [`and ${lines.length - MOST_LISTED} more.`] : [];
  const heading = `Under \`ros2 launch\`, ${component} would get other parameters from this file.`;
  file.source.warn(first.item.line, [heading, ...lines.slice(0, MOST_LISTED), ...rest].join('\n'));
}
