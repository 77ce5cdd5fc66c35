// A rosbag2 folder: storage files, and a metadata.yaml that lists them in order.
import { existsSync, readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { LaunchError, messageOf } from '../../launch/input/errors.js';
import { readTextFile } from '../../launch/input/text-file.js';
import { listSome } from '../../text/lists.js';
import { shortPath } from '../../text/source-location.js';
import { refuseMistaken } from './file-kind.js';
import { library } from './libraries.js';

export const METADATA = 'metadata.yaml';
const STORAGE_FILE = /\.(?:mcap|db3)(?:\.zstd)?$/;

function namesInMetadata(path: string): string[] {
  const text = readTextFile(path);
  refuseMistaken(text, path);
  let names: unknown;
  try {
    names = library('yaml').parse(text, { schema: 'failsafe' })?.rosbag2_bagfile_information?.relative_file_paths;
  } catch (error) {
    throw new LaunchError(`${shortPath(path)} is corrupt: ${messageOf(error)}`);
  }
  if (Array.isArray(names) && names.length > 0) return names.map(String);
  throw new LaunchError(`${shortPath(path)} lists no file under rosbag2_bagfile_information.relative_file_paths.`);
}

function listedFiles(folder: string): string[] {
  const metadata = join(folder, METADATA);
  return namesInMetadata(metadata).map((name) => {
    // Early versions of rosbag2 put the folder's name in front.
    const found = [resolve(folder, name), join(folder, basename(name))].find(existsSync);
    if (found) return found;
    throw new LaunchError(`The bag ${shortPath(folder)} lacks ${name}, which its ${METADATA} lists.`);
  });
}

function presentFiles(folder: string): string[] {
  const names = readdirSync(folder).sort(new Intl.Collator('en', { numeric: true }).compare);
  // A compressed file may be unfinished as long as its original is there.
  const isCopy = (name: string): boolean => name.endsWith('.zstd') && names.includes(name.slice(0, -'.zstd'.length));
  const files = names.filter((name) => STORAGE_FILE.test(name) && !isCopy(name));
  if (files.length > 0) return files.map((name) => join(folder, name));
  const inside = names.filter((name) => existsSync(join(folder, name, METADATA)));
  const hint = inside.length > 0 ? ` These folders in it are bags: ${listSome(inside, 10)}.` : '';
  throw new LaunchError(`${shortPath(folder)} is no bag: it has no ${METADATA}, and no .mcap or .db3 file.${hint}`);
}

/** A recorder writes the metadata last, so a folder without it is not `isFinished`. */
export function filesOfFolder(folder: string): { paths: string[]; isFinished: boolean } {
  const isFinished = existsSync(join(folder, METADATA));
  return { paths: isFinished ? listedFiles(folder) : presentFiles(folder), isFinished };
}
