import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { didYouMean } from '../../text/nearest-name.js';
import { shortPath } from '../../text/source-location.js';
import { LaunchError, messageOf } from './errors.js';

/** The encoding that a file marks: by a byte-order mark, by the zero bytes of UTF-16, or in an XML declaration. */
function markedEncoding(bytes: Buffer): string | undefined {
  const [first, second] = bytes;
  if (first === 0xef && second === 0xbb) return 'utf-8';
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  const declared = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']/.exec(bytes.toString('latin1', 0, 200))?.[1];
  // An editor that saves as UTF-8 leaves the declaration as it was.
  return declared && !/^utf-?16/i.test(declared) ? declared : undefined;
}

/** Decodes a file as people save them, and gives it `\n` line ends. An unmarked file must be UTF-8. */
export function decodeText(bytes: Buffer, path: string): string {
  const encoding = markedEncoding(bytes) ?? 'utf-8';
  try {
    // Streaming, because Node's shortcut for whole buffers takes windows-1252 for Latin-1.
    const decoder = new TextDecoder(encoding, { fatal: true });
    return (decoder.decode(bytes, { stream: true }) + decoder.decode()).replace(/\r\n?/g, '\n');
  } catch (error) {
    if (error instanceof RangeError) {
      throw new LaunchError(`${shortPath(path)} declares the unknown encoding '${encoding}'. Save it as UTF-8.`, {
        location: { file: path, line: 1 },
      });
    }
    const line = new TextDecoder(encoding).decode(bytes).split('\uFFFD')[0]!.split('\n').length;
    throw new LaunchError(
      `${shortPath(path)}:${line} is not valid ${encoding.toUpperCase()}. Save the file as UTF-8.`,
      { location: { file: path, line } },
    );
  }
}

/** `kind` says what the file is for, should it be missing. */
export function readFileBytes(path: string, kind = 'file'): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EISDIR') throw new LaunchError(`The ${kind} ${path} is a directory.`);
    if (code !== 'ENOENT') throw new LaunchError(`The ${kind} ${path} cannot be read: ${messageOf(error)}.`);
    const hint = existsSync(dirname(path))
      ? didYouMean(basename(path), readdirSync(dirname(path)))
      : ' Neither does its folder.';
    throw new LaunchError(`The ${kind} ${path} does not exist.${hint}`);
  }
}

/** The one way in which the user's launch, parameter and expected-output files are read. */
export function readTextFile(path: string, kind?: string): string {
  return decodeText(readFileBytes(path, kind), path);
}
