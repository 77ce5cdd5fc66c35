// What `ros2 topic echo` prints besides messages, and in place of their parts.

/** It cuts lists and strings to this many items, unless it is told otherwise. */
const DEFAULT_LENGTH = 128;
const ELLIPSIS = '...';
const LIST_LEFT_OUT = /^<(?:sequence|array) type: .*>$/;
const STRING_LEFT_OUT = /^<string length: <\d+>>$/;

const LOST_MESSAGE = /^A message was lost!!!\n\s*total count change: ?\d+\n\s*total count: \d+(?:---)?$/gm;
const NO_PUBLISHER_YET = /^WARNING: topic \[.*\] does not appear to be published yet$/gm;
/** PyYAML takes these for line ends, and so indents after them. */
const INDENT_IN_STRING = /([\u0085\u2028\u2029]) +/g;

/** The text as plain YAML, with every line in its place. */
export function withoutNotices(text: string): string {
  return text.replace(LOST_MESSAGE, '\n\n').replace(NO_PUBLISHER_YET, '').replace(INDENT_IN_STRING, '$1');
}

/** `--include-message-info` prints one of these before each message. */
export function isMessageInfo(names: readonly string[]): boolean {
  const isOfInfo = (name: string): boolean => /_timestamp$|_sequence_number$|^publisher_gid$/.test(name);
  return names.includes('source_timestamp') && names.includes('received_timestamp') && names.every(isOfInfo);
}

function isCutString(text: string): boolean {
  return text.endsWith(ELLIPSIS) && [...text].length === DEFAULT_LENGTH + ELLIPSIS.length;
}

interface Abridgement {
  /** It is the list around the string that was abridged. */
  readonly ofList?: boolean;
  readonly what: string;
  /** How to run `ros2 topic echo` instead. */
  readonly remedy: string;
}

/** What a string says was left out, if it does. */
export function abridgementIn(text: string, isLastItem: boolean): Abridgement | undefined {
  if (isLastItem && text === ELLIPSIS) return { ofList: true, what: 'cut short', remedy: 'with --full-length' };
  if (isCutString(text)) return { what: 'cut short', remedy: 'with --full-length' };
  if (LIST_LEFT_OUT.test(text)) return { what: 'left out', remedy: 'with --full-length, and without --no-arr' };
  if (STRING_LEFT_OUT.test(text)) return { what: 'left out', remedy: 'with --full-length, and without --no-str' };
  return undefined;
}
