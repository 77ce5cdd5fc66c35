import { createReadStream, promises, writeFileSync } from 'node:fs';
import { corruptBag } from './bag-file.js';
import { library } from './libraries.js';

/** Undoes rosbag2's file compression, as far as the file goes. Tells whether it was whole. */
export async function unpack(path: string, target: string): Promise<boolean> {
  const { Decompress, ZstdErrorCode } = library('fzstd');
  const output = await promises.open(target, 'w');
  const stream = new Decompress((bytes) => writeFileSync(output.fd, bytes));
  try {
    for await (const block of createReadStream(path)) stream.push(block as Buffer);
    stream.push(new Uint8Array(), true);
    return true;
  } catch (error) {
    const { code, syscall } = error as { code?: unknown; syscall?: string };
    if (code === ZstdErrorCode.UnexpectedEOF) return false;
    throw syscall ? error : corruptBag(path, error);
  } finally {
    await output.close();
  }
}
