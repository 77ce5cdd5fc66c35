import { closeSync, openSync, readSync } from 'node:fs';
import { LaunchError } from '../../launch/input/errors.js';
import { unreadableFile } from '../../launch/input/text-file.js';
import { shortPath } from '../../text/source-location.js';

export const MCAP_MAGIC = '\x89MCAP0\r\n';
const ZSTD_MAGIC = '\x28\xb5\x2f\xfd';
const HEAD_BYTES = 128;

/** By how a file begins. */
const KINDS = { mcap: MCAP_MAGIC, sqlite: 'SQLite format 3\0', zstd: ZSTD_MAGIC } as const;
const MISTAKES: readonly (readonly [RegExp, string])[] = [
  [/^$/, 'is empty'],
  [/^\0+$/, 'begins with zeros, as a file does whose content never reached the disk'],
  [/^version https:\/\/\S*git-lfs/, "is a Git LFS pointer, not the bag itself. Fetch it with 'git lfs pull'"],
  [/^#ROSBAG V/, 'is a ROS 1 bag. Convert it first, for instance with rosbags-convert'],
];

type FileKind = keyof typeof KINDS;

export function readHead(path: string): Buffer {
  try {
    const descriptor = openSync(path, 'r');
    try {
      const head = Buffer.alloc(HEAD_BYTES);
      return head.subarray(0, readSync(descriptor, head));
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    throw unreadableFile(path, 'bag', error);
  }
}

/** No message in CDR begins like this. */
export function isZstd(bytes: Uint8Array): boolean {
  return bytes[0] !== 0 && String.fromCharCode(...bytes.subarray(0, ZSTD_MAGIC.length)) === ZSTD_MAGIC;
}

/** Refuses a file that is evidently something else than the user thinks. `head` is its start. */
export function refuseMistaken(head: string, shownPath: string): void {
  const [, mistake] = MISTAKES.find(([pattern]) => pattern.test(head)) ?? [];
  if (mistake) throw new LaunchError(`${shortPath(shownPath)} ${mistake}.`);
}

/** Goes by the content, whatever the name. Errors name `shownPath`. */
export function kindOf(path: string, shownPath: string): FileKind {
  const head = readHead(path).toString('latin1');
  const kind = (Object.keys(KINDS) as FileKind[]).find((each) => head.startsWith(KINDS[each]));
  if (kind) return kind;
  refuseMistaken(head, shownPath);
  throw new LaunchError(`${shortPath(shownPath)} is no bag: it is neither an MCAP file nor an SQLite database.`);
}
