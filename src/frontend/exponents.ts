// To PyYAML, 1e-3 is a string. But up to Jazzy, ROS's launch writes that string without quotes, so a node gets the
// double that the author meant. launchtest quotes every string, and so must make the double itself.
import type { LaunchContext } from '../launch/model/contract.js';
import { isSourcedSince } from '../ros/workspace/versions.js';
import type { Element } from './element.js';

/** The first version of launch_ros that quotes every string. */
const QUOTES_STRINGS = ['0.28.1'];

/** A capital E with neither a point nor a sign, as in 123E5, is more likely a serial number. */
const EXPONENT = /^(\s*[-+]?\d+)(?:(\.\d*)[eE]|e|E(?=[-+]))([-+]?)(\d+\s*)$/;

const UNQUOTED_LIST = /^\s*\[[^'"]*\]\s*$/;
const LIST_ITEM = /[^[\],]+/g;

function spellExponent(word: string): string {
  const [matched, whole, fraction = '.0', sign, power] = EXPONENT.exec(word) ?? [];
  return matched ? `${whole}${fraction}e${sign || '+'}${power}` : word;
}

/** Respells a number with an exponent, or each in a list, so that PyYAML's rules make it a float. */
export function spellExponents(text: string): string {
  return UNQUOTED_LIST.test(text) ? text.replace(LIST_ITEM, spellExponent) : spellExponent(text);
}

/** Warns if the text of a `param` with no type is a double here, but would be a string on a robot. */
export function warnOfExponent(text: string, element: Element, { launch }: LaunchContext): void {
  const respelled = spellExponents(text);
  if (respelled === text || element.tag.name !== 'param') return;
  const isForComponent = element.subject.name.startsWith('composable_');
  if (!isForComponent && !isSourcedSince('launch_ros', QUOTES_STRINGS, launch.host.environment)) return;
  const message = `Under \`ros2 launch\`, ${text} would be passed as text and not as a number. Write ${respelled}.`;
  launch.warn(element.source.place(element.tag.line, message));
}
