import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Stores a middleware's configuration, and gives its path. A file that a node may be reading never changes. */
export function storeCopy(folder: string, kind: string, xml: string): string {
  for (let number = 1; ; number++) {
    const path = join(folder, `${kind}-${number}.xml`);
    if (!existsSync(path)) writeFileSync(path, xml);
    if (readFileSync(path).equals(Buffer.from(xml))) return path;
  }
}

/** Tells whether a file is there, and is named as `storeCopy` names them. */
export function isCopy(path: string, kind: string): boolean {
  return new RegExp(`/${kind}-\\d+\\.xml$`).test(path) && existsSync(path);
}
