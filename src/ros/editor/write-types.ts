// The program behind --types. It reads only files, and so needs no rclnodejs.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../launch/input/errors.js';
import { InstalledTypes } from '../messages/idl.js';
import { declare } from './declarations.js';
import { FOLDER, launchtestFiles, ROS_FILE, rosFiles, writeFolder } from './generated-folder.js';
import { provideTsconfig } from './tsconfig.js';

function countOf(types: readonly string[]): string {
  const count = (folder: string): number => types.filter((type) => type.includes(`/${folder}/`)).length;
  const [services, actions] = [count('srv'), count('action')];
  return `messages: ${types.length - services - actions}, services: ${services}, actions: ${actions}`;
}

/** A shell in which the user forgot to source ROS does not undo an earlier run. */
function withoutRos(root: string): string {
  const outcome = existsSync(join(root, FOLDER, ROS_FILE)) ? 'keep the types that they had' : 'have no types';
  return `No ROS types are on AMENT_PREFIX_PATH, so messages ${outcome}. Source your workspace, and run this again.`;
}

function write(root: string, installation: string): string[] {
  const { text, declared, problems } = declare(new InstalledTypes(process.env));
  const hasTypes = declared.length > 0;
  writeFolder(root, { ...launchtestFiles(installation), ...(hasTypes && rosFiles(text)) });
  const written = hasTypes ? [`Wrote ${FOLDER}/ (${countOf(declared)}).`] : [`Wrote ${FOLDER}/.`, withoutRos(root)];
  return [...written, ...problems, ...provideTsconfig(root)];
}

/** Makes the compiler know, in the folder `root`, the launchtest in `installation` and the sourced workspace. */
export function writeTypes(root: string, installation: string): { report: string } | { problem: string } {
  try {
    return { report: `${write(root, installation).join('\n')}\n` };
  } catch (error) {
    return { problem: messageOf(error) };
  }
}
