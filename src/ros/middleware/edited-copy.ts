import { createHash } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Stores a middleware's configuration, and gives its path. A file that a node may be reading never changes. */
export function storeCopy(folder: string, kind: string, xml: string): string {
  const digest = createHash('sha256').update(xml).digest('hex').slice(0, 16);
  const path = join(folder, `${kind}-${digest}.xml`);
  if (!existsSync(path)) writeFileSync(path, xml);
  return path;
}
