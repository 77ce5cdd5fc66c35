// The libraries that bags need, each loaded on first use.
import { createRequire } from 'node:module';

type Decompress = (bytes: Uint8Array, size: number) => Uint8Array;

interface Libraries {
  '@foxglove/rosmsg': typeof import('@foxglove/rosmsg');
  '@foxglove/wasm-lz4': Decompress & { readonly isLoaded: Promise<void> };
  '@foxglove/wasm-zstd': { readonly decompress: Decompress; readonly isLoaded: Promise<void> };
  '@mcap/core': typeof import('@mcap/core');
  '@mcap/nodejs': typeof import('@mcap/nodejs');

  fzstd: typeof import('fzstd');
  'node-sqlite3-wasm': typeof import('node-sqlite3-wasm');
  yaml: typeof import('yaml');
}

export function library<Name extends keyof Libraries>(name: Name): Libraries[Name] {
  return createRequire(import.meta.url)(name) as Libraries[Name];
}
