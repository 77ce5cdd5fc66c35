// How Fast DDS names the files that it keeps in shared memory, and how to tell which process has made one.
import { readdirSync, readlinkSync } from 'node:fs';
import { basename } from 'node:path';
import { readProcFile } from './marks.js';

export const SHARED_MEMORY = '/dev/shm';

/** A process locks one of these for its segment, which has a random name, and one for each port that it reads. */
const LOCK = /^(fast(?:rtps|dds)_(?:[\da-f]{16}|port(\d+)))_el$/;
/** For zero-copy. The fifth and sixth byte of the id are the low bytes of its maker's pid. */
const POOL = /^fast_datasharing_(?:\w+\.){4}(\w+)\.(\w+)\./;

const FIRST_PORT = 7400;
const PORTS_OF_A_DOMAIN = 250;

export function isTraceable(name: string): boolean {
  return LOCK.test(name) || POOL.test(name);
}

/** The files that are of no use once the maker of this one is dead, itself last. */
export function familyOf(name: string): string[] {
  const locked = LOCK.exec(name)?.[1];
  return locked ? [locked, `sem.${locked}_mutex`, name] : [name];
}

/** The ROS domain of a port's lock. Other files have none. */
export function domainOf(name: string): number | undefined {
  const port = LOCK.exec(name)?.[2];
  return port ? Math.floor((Number(port) - FIRST_PORT) / PORTS_OF_A_DOMAIN) : undefined;
}

function openFiles(pid: number): [descriptor: string, path: string][] {
  const orNothing = <T>(read: () => T[]): T[] => {
    try {
      return read();
    } catch {
      // The process has ended, or has closed the file, or belongs to someone else.
      return [];
    }
  };
  const descriptors = orNothing(() => readdirSync(`/proc/${pid}/fd`));
  return descriptors.flatMap((fd) => orNothing<[string, string]>(() => [[fd, readlinkSync(`/proc/${pid}/fd/${fd}`)]]));
}

/** Not those that it only looks at, or has inherited. */
function locksOf(pid: number): string[] {
  const ownLock = new RegExp(`^lock:.* WRITE +${pid} `, 'm');
  return openFiles(pid)
    .filter(([fd, path]) => path.startsWith(`${SHARED_MEMORY}/`) && ownLock.test(readProcFile(pid, `fdinfo/${fd}`)))
    .map(([, path]) => basename(path));
}

function isPoolOf(pid: number, name: string): boolean {
  const [, low, high] = POOL.exec(name) ?? [];
  if (!low || !high) return false;
  const lowBytes = Number.parseInt(high, 16) * 256 + Number.parseInt(low, 16);
  return lowBytes === pid % 65536 && readProcFile(pid, 'maps').includes(`${SHARED_MEMORY}/${name}\n`);
}

/** Those of the files that a living process has made. */
export function madeBy(pid: number, names: readonly string[]): string[] {
  const locks = locksOf(pid);
  return names.filter((name) => locks.includes(name) || isPoolOf(pid, name));
}
