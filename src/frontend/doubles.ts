// To PyYAML, 1e-3 and inf are strings. But up to Jazzy, ROS's launch writes them without quotes, so a node gets the
// double that the author meant. launchtest quotes every string, and so must make the double itself.
import type { LaunchContext } from '../launch/model/contract.js';
import { isSourcedSince } from '../ros/workspace/versions.js';
import type { Element } from './element.js';

/** The first version of launch_ros that quotes every string. */
const QUOTES_STRINGS = ['0.28.1'];

/** A capital E with neither a point nor a sign, as in 123E5, is more likely a serial number. */
const EXPONENT = /^(\s*[-+]?\d+)(?:(\.\d*)[eE]|e|E(?=[-+]))([-+]?)(\d+\s*)$/;

const INFINITY = /^(\s*[-+]?)inf(?:inity)?(\s*)$/i;
const NAN = /^(\s*)[-+]?nan(\s*)$/i;

const UNQUOTED_LIST = /^\s*\[[^'"]*\]\s*$/;
const LIST_ITEM = /[^[\],]+/g;

function spellDouble(word: string): string {
  const [matched, whole, fraction = '.0', sign, power] = EXPONENT.exec(word) ?? [];
  if (matched) return `${whole}${fraction}e${sign || '+'}${power}`;
  return word.replace(INFINITY, '$1.inf$2').replace(NAN, '$1.nan$2');
}

/** Respells such a double, or each in a list, so that PyYAML's rules make it a float. */
export function spellDoubles(text: string): string {
  return UNQUOTED_LIST.test(text) ? text.replace(LIST_ITEM, spellDouble) : spellDouble(text);
}

/** Warns if the text of a `param` with no type is a double here, but would be a string on a robot. */
export function warnOfDouble(text: string, element: Element, { launch }: LaunchContext): void {
  const respelled = spellDoubles(text);
  if (respelled === text || element.tag.name !== 'param') return;
  const isForComponent = element.subject.name.startsWith('composable_');
  if (!isForComponent && !isSourcedSince('launch_ros', QUOTES_STRINGS, launch.host.environment)) return;
  const message = `Under \`ros2 launch\`, ${text} would be passed as text and not as a number. Write ${respelled}.`;
  launch.warn(element.source.place(element.tag.line, message));
}
