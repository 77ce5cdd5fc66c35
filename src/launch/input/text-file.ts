import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { didYouMean } from '../../text/nearest-name.js';
import { shortPath } from '../../text/source-location.js';
import { LaunchError, messageOf } from './errors.js';

/** The encoding that a file's first bytes give away: by a byte-order mark, or by the zero bytes of UTF-16. */
function encodingOfBytes([first, second]: Buffer): string | undefined {
  if (first === 0xef && second === 0xbb) return 'utf-8';
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  if (first && second === 0) return 'utf-16le';
  if (first === 0 && second) return 'utf-16be';
  return undefined;
}

const XML_DECLARATION = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']/;

function declaredEncoding(bytes: Buffer): string | undefined {
  const [, declared] = XML_DECLARATION.exec(bytes.toString('latin1', 0, 200)) ?? [];
  // An editor that saves as UTF-8 leaves the declaration as it was.
  return declared && !/^utf-?16/i.test(declared) ? declared : undefined;
}

function firstUndecodableLine(bytes: Buffer, encoding: string): number {
  const [readable] = new TextDecoder(encoding).decode(bytes).split('\uFFFD');
  return readable!.split('\n').length;
}

/** Decodes a file as people save them, and gives it `\n` line ends. An unmarked file must be UTF-8. */
export function decodeText(bytes: Buffer, path: string): string {
  const encoding = encodingOfBytes(bytes) ?? declaredEncoding(bytes) ?? 'utf-8';
  try {
    // Streaming, because Node's shortcut for whole buffers takes windows-1252 for Latin-1.
    const decoder = new TextDecoder(encoding, { fatal: true });
    const text = decoder.decode(bytes, { stream: true }) + decoder.decode();
    return text.replace(/\r\n?/g, '\n');
  } catch (error) {
    if (error instanceof RangeError) {
      const message = `${shortPath(path)} declares the unknown encoding '${encoding}'. Save it as UTF-8.`;
      throw new LaunchError(message, { location: { file: path, line: 1 } });
    }
    const line = firstUndecodableLine(bytes, encoding);
    const message = `${shortPath(path)}:${line} is not valid ${encoding.toUpperCase()}. Save the file as UTF-8.`;
    throw new LaunchError(message, { location: { file: path, line } });
  }
}

/** Words the system's refusal to read a file. `kind` says what the file is for. */
export function unreadableFile(path: string, kind: string, error: unknown): LaunchError {
  const { code } = error as NodeJS.ErrnoException;
  if (code === 'EISDIR') return new LaunchError(`The ${kind} ${path} is a directory.`);
  if (code !== 'ENOENT') return new LaunchError(`The ${kind} ${path} cannot be read: ${messageOf(error)}.`);
  const hint = existsSync(dirname(path))
    ? didYouMean(basename(path), readdirSync(dirname(path)))
    : ' Neither does its folder.';
  return new LaunchError(`The ${kind} ${path} does not exist.${hint}`);
}

export function readFileBytes(path: string, kind = 'file'): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw unreadableFile(path, kind, error);
  }
}

/** The one way in which the user's launch, parameter and expected-output files are read. */
export function readTextFile(path: string, kind?: string): string {
  return decodeText(readFileBytes(path, kind), path);
}
