// To PyYAML, 1e-3 is a string. But ROS's launch writes that string without quotes, so a node gets the
// double that the author meant. launchtest quotes every string, and so must make the double itself.

/** A capital E with neither a point nor a sign, as in 123E5, is more likely a serial number. */
const EXPONENT = /^(\s*[-+]?\d+)(?:(\.\d*)[eE]|e|E(?=[-+]))([-+]?)(\d+\s*)$/;

/** Respells a number with an exponent, or each in a list, so that PyYAML's rules make it a float. */
export function spellExponents(text: string): string {
  const spell = (word: string): string =>
    word.replace(
      EXPONENT,
      (_all, whole: string, fraction = '.0', sign: string, power: string) =>
        `${whole}${fraction}e${sign || '+'}${power}`,
    );
  return /^\s*\[[^'"]*\]\s*$/.test(text) ? text.replace(/[^[\],]+/g, spell) : spell(text);
}
