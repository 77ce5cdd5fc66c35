// To PyYAML, 1e-3 is a string. But ROS's launch writes that string without quotes, so a node gets the
// double that the author meant. launchtest quotes every string, and so must make the double itself.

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
