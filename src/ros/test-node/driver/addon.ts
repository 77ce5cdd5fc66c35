// The native part of rclnodejs. One that was built for another distribution may well load, since the libraries
// of ROS have no versions in their names, and then corrupts memory.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { messageOf } from '../../../launch/input/errors.js';

const COMPILED = 'build/Release/rclnodejs.node';
const PREBUILDS = `prebuilds/linux-${process.arch}`;

/** What node-gyp writes when it configures a build. */
export const MAKEFILE = 'build/rclnodejs.target.mk';

interface Distributions {
  getDistroId(name: string): number;
  getDistroName(id: number): string | undefined;
}

const requireIn = (root: string): NodeJS.Require => createRequire(join(root, 'index.js'));

/** The addon that rclnodejs ships for this distribution and this Ubuntu, if it has one. */
function findPrebuilt(root: string, distribution: string): string | undefined {
  const { detectUbuntuCodename } = requireIn(root)('./lib/utils.js') as { detectUbuntuCodename(): string | null };
  const name = `${distribution}-${detectUbuntuCodename()}-${process.arch}-node-rclnodejs.node`;
  const path = join(root, PREBUILDS, name);
  return existsSync(path) ? path : undefined;
}

/** rclnodejs copies a shipped addon to the place of a compiled one, where every distribution then finds it. */
function copiedFrom(root: string): string | undefined {
  const compiled = join(root, COMPILED);
  const folder = join(root, PREBUILDS);
  const isOriginal = (name: string): boolean =>
    statSync(join(folder, name)).size === statSync(compiled).size &&
    readFileSync(join(folder, name)).equals(readFileSync(compiled));
  const original = existsSync(folder) ? readdirSync(folder).find(isOriginal) : undefined;
  return original?.split('-')[0];
}

/** The distribution that the compiled addon is for, if that is known and is not this one. */
function otherDistribution(root: string, distribution: string): string | undefined {
  const shippedFor = copiedFrom(root);
  if (shippedFor) return shippedFor === distribution ? undefined : shippedFor;
  const makefile = join(root, MAKEFILE);
  const id = existsSync(makefile) && /-DROS_VERSION=(\d+)/.exec(readFileSync(makefile, 'utf8'))?.[1];
  if (!id) return undefined;
  const { default: known } = requireIn(root)('./lib/distro.js') as { default: Distributions };
  if (known.getDistroId(distribution) === Number(id)) return undefined;
  return known.getDistroName(Number(id)) ?? 'of a later distribution';
}

function loadFault(root: string, addon: string, distribution: string): string | undefined {
  try {
    requireIn(root)(addon);
    return undefined;
  } catch (error) {
    return `does not load with ROS ${distribution}: ${messageOf(error)}`;
  }
}

/** Whether nothing needs to be compiled. */
export function hasWorkingPrebuilt(root: string, distribution: string): boolean {
  const prebuilt = findPrebuilt(root, distribution);
  return prebuilt !== undefined && !loadFault(root, prebuilt, distribution);
}

/** Tries the addons in the order that rclnodejs does. Gives nothing if one serves. */
export function addonFault(root: string, distribution: string): string | undefined {
  const prebuilt = findPrebuilt(root, distribution);
  const fault = prebuilt ? loadFault(root, prebuilt, distribution) : 'has not been built';
  const compiled = join(root, COMPILED);
  if (!fault || !existsSync(compiled)) return fault;
  const other = otherDistribution(root, distribution);
  if (other) return `was built for ROS ${other}, but ${distribution} is sourced`;
  return loadFault(root, compiled, distribution);
}
